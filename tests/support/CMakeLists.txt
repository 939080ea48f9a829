fabtrack_library(fabtrack_test_files SOURCES files.cc)

fabtrack_library(fabtrack_test_daemon
  SOURCES raw_call.cc test_daemon.cc
  DEPS fabtrack_client fabtrack_test_files fabtrack_server fabtrack_yaml GTest::gtest)
target_compile_options(fabtrack_test_daemon PRIVATE -O0)

fabtrack_library(fabtrack_faulty_disk SOURCES faulty_disk.cc DEPS SQLite::SQLite3)
