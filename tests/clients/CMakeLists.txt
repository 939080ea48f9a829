fabtrack_test(cli_test
  SOURCES command_line_test.cc output_test.cc time_options_test.cc
  DEPS fabtrack_cli)

add_subdirectory(import)
