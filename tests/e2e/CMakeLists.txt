# For tests that run the real programs.
fabtrack_library(fabtrack_e2e_support
  SOURCES certificates.cc process.cc programs.cc USES tests/support)
target_compile_definitions(fabtrack_e2e_support
  PRIVATE FABTRACK_PROGRAM_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(fabtrack_e2e_support fabtrack fabtrackd fabtrack-gem)

fabtrack_test(e2e_test
  USES proto proto/support clients/cpp clients/cli/support tests/support tests/e2e
  LIBRARIES PkgConfig::libzip SQLite::SQLite3 Threads::Threads)
