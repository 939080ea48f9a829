fabtrack_test(cli_test
  SOURCES command_line_test.cc demo_fab_test.cc output_test.cc time_options_test.cc
  DEPS fabtrack_cli fabtrack_demo_fab)

add_subdirectory(import)
