# For tests that run the real programs.
fabtrack_library(fabtrack_e2e_support SOURCES process.cc programs.cc DEPS fabtrack_test_files)
target_compile_definitions(fabtrack_e2e_support
  PRIVATE FABTRACK_PROGRAM_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(fabtrack_e2e_support fabtrack fabtrackd)

fabtrack_test(e2e_test
  SOURCES
    access_test.cc
    changes_test.cc
    client_test.cc
    daemon_test.cc
    durability_test.cc
    health_test.cc
    import_test.cc
    planning_test.cc
    queries_test.cc
    reliability_test.cc
    resume_test.cc
    watch_test.cc
    worked_example_test.cc
  DEPS fabtrack_cli fabtrack_e2e_support PkgConfig::libzip SQLite::SQLite3)
