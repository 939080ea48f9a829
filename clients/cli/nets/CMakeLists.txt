fabtrack_library(fabtrack_cli_nets
  USES core/base proto proto/yaml
  LIBRARIES pugixml::pugixml)
