fabtrack_test(replication_test
  USES core/base proto/support storage/records storage server/tracker server/cluster tests/support
  LIBRARIES spdlog::spdlog Threads::Threads)
