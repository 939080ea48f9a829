fabtrack_library(fabtrack_test_daemon
  USES core/base proto proto/support proto/yaml server clients/cpp tests/support
  LIBRARIES gRPC::grpc++ GTest::gtest spdlog::spdlog)
target_compile_options(fabtrack_test_daemon PRIVATE -O0)
