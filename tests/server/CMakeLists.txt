# Free of gRPC, for ThreadSanitizer.
fabtrack_test(threads_test
  SOURCES
    base/thread_pool_test.cc jobs/runner_test.cc scheduler/threads_test.cc
    tracker/backup_keeper_test.cc tracker/durability_test.cc
  USES proto/support storage server/base server/tracker server/scheduler server/jobs tests/support
  LIBRARIES spdlog::spdlog SQLite::SQLite3 Threads::Threads)

fabtrack_test(server_test
  USES
    core/base core/petri core/scheduling proto proto/support proto/yaml storage/records storage
    server/base server/access server/wire server/jobs server/rpc clients/cpp clients/cli/nets
    server/tracker server/services server/node server/grpc server/http
    tests/support tests/support/daemon tests/support/scheduling tests/support/fleet
  LIBRARIES gRPC::grpc++ Threads::Threads)

add_subdirectory(cluster)
add_subdirectory(http)
