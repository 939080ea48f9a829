fabtrack_library(fabtrack_cluster_trial
  USES
    core/base proto proto/support storage/records storage clients/cpp tests/support
    tests/cluster/site
  LIBRARIES Threads::Threads)
