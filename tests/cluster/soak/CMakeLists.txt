fabtrack_program(fabtrack_soak USES tests/cluster/site tests/cluster/trial LIBRARIES CLI11::CLI11)
set_target_properties(fabtrack_soak PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
