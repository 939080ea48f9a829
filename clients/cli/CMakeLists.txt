fabtrack_library(fabtrack_cli_output
  SOURCES output/csv.cc output/json.cc output/table.cc output/text.cc
  DEPS fabtrack_proto_support PkgConfig::utf8proc)

# What commands are made of.
fabtrack_library(fabtrack_cli
  SOURCES command.cc command_line.cc context.cc
  DEPS fabtrack_cli_output fabtrack_client CLI11::CLI11)

fabtrack_program(fabtrack
  SOURCES
    main.cc
    rebuild_command.cc
    verify_command.cc
  DEPS fabtrack_cli fabtrack_yaml)
