fabtrack_library(fabtrack_cli_nets
  USES core/base proto proto/yaml clients/cli/support
  LIBRARIES pugixml::pugixml)
