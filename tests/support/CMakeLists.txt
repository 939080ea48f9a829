fabtrack_library(fabtrack_test_daemon
  SOURCES test_daemon.cc
  DEPS fabtrack_client fabtrack_e2e_support fabtrack_server fabtrack_yaml GTest::gtest)
target_compile_options(fabtrack_test_daemon PRIVATE -O0)
