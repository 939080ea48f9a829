fabtrack_library(fabtrack_base
  SOURCES base/parallel.cc base/text.cc
  DEPS absl::status absl::statusor absl::strings Boost::headers Threads::Threads)

fabtrack_library(fabtrack_stats
  SOURCES stats/distribution.cc stats/interval.cc stats/quantiles.cc stats/steady_mean.cc
  DEPS fabtrack_base Eigen3::Eigen)

fabtrack_library(fabtrack_e10
  SOURCES
    e10/bounds.cc
    e10/calendar.cc
    e10/catalog.cc
    e10/definition.cc
    e10/layout.cc
    e10/mapping.cc
    e10/metrics.cc
    e10/names.cc
    e10/quantities.cc
    e10/reported_state.cc
    e10/revision_diff.cc
    e10/state.cc
    e10/timeline.cc
    e10/tool_mapper.cc
    e10/totals.cc
  DEPS fabtrack_base fabtrack_stats absl::flat_hash_map absl::inlined_vector absl::str_format absl::time)

fabtrack_library(fabtrack_reliability
  SOURCES
    reliability/analysis.cc
    reliability/downtime.cc
    reliability/durations.cc
    reliability/filter.cc
    reliability/growth.cc
    reliability/pareto.cc
    reliability/qualification.cc
    reliability/records.cc
    reliability/trend.cc
  DEPS fabtrack_e10)

fabtrack_library(fabtrack_health
  SOURCES
    health/assessment.cc
    health/backtest.cc
    health/capability.cc
    health/chain.cc
    health/fit.cc
    health/limits.cc
    health/prognosis.cc
  DEPS fabtrack_base fabtrack_stats Eigen3::Eigen)

fabtrack_library(fabtrack_maintenance
  SOURCES
    maintenance/bookkeeper.cc
    maintenance/ledger.cc
    maintenance/program.cc
    maintenance/recommendation.cc
    maintenance/review.cc
  DEPS fabtrack_e10 fabtrack_health)

fabtrack_library(fabtrack_queueing
  SOURCES queueing/gauge.cc queueing/model.cc queueing/optimiser.cc queueing/simulation.cc
  DEPS fabtrack_e10 PkgConfig::nlopt)

fabtrack_library(fabtrack_linesim
  SOURCES linesim/run.cc linesim/study.cc
  DEPS fabtrack_stats)

fabtrack_library(fabtrack_petri
  SOURCES
    petri/closed_classes.cc
    petri/elimination.cc
    petri/embedded_chain.cc
    petri/expression.cc
    petri/flatten.cc
    petri/graphviz.cc
    petri/machine_group.cc
    petri/marking_store.cc
    petri/measures.cc
    petri/net.cc
    petri/player.cc
    petri/rates.cc
    petri/routes.cc
    petri/simulate.cc
    petri/solve.cc
    petri/state_space.cc
    petri/steady_state.cc
    petri/unfold.cc
    petri/vanishing.cc
  DEPS fabtrack_stats absl::flat_hash_map absl::str_format)
