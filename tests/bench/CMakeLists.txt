fabtrack_program(fabtrack_bench
  SOURCES baseline.cc main.cc maintenance.cc nets.cc planning.cc
    reliability.cc scoreboard.cc tracking.cc workload.cc
  DEPS fabtrack_client fabtrack_demo_fab fabtrack_e2e_support fabtrack_server fabtrack_yaml)
target_compile_definitions(fabtrack_bench PRIVATE FABTRACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_target_properties(fabtrack_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
