fabtrack_program(fabtrack_bench
  USES
    core/base core/stats core/e10 core/health core/wear core/maintenance core/queueing core/linesim
    core/scheduling core/calendar proto proto/support proto/yaml storage server/wire server
    clients/cpp clients/demo_fab tests/support tests/support/scheduling tests/support/fleet
    server/cluster clients/gem/secs tests/e2e tests/clients/gem/site tests/cluster/site
  LIBRARIES gRPC::grpc++ spdlog::spdlog Threads::Threads)
target_compile_definitions(fabtrack_bench PRIVATE FABTRACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_target_properties(fabtrack_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
