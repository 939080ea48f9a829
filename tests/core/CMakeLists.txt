fabtrack_test(core_test
  SOURCES
    e10/bounds_test.cc
    e10/calendar_test.cc
    e10/mapping_test.cc
    e10/state_test.cc
    health/backtest_test.cc
    health/chain_test.cc
    health/score_test.cc
    linesim/line_test.cc
    maintenance/ledger_test.cc
    queueing/plan_test.cc
    reliability/simulation_test.cc
    reliability/statistics_test.cc
    stats/distribution_test.cc
  DEPS
    fabtrack_linesim fabtrack_maintenance fabtrack_queueing fabtrack_reliability fabtrack_test_files)
