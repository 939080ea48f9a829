fabtrack_test(core_test
  USES
    core/stats core/e10 core/reliability core/health core/maintenance core/queueing core/linesim
    tests/support)
