fabtrack_program(fabtrack_bench
  SOURCES baseline.cc main.cc maintenance.cc reliability.cc scoreboard.cc tracking.cc workload.cc
  DEPS fabtrack_client fabtrack_demo_fab fabtrack_e2e_support fabtrack_server)
set_target_properties(fabtrack_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
