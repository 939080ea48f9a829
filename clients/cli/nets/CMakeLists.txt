fabtrack_library(fabtrack_cli_nets
  USES core/base core/petri proto proto/yaml
  LIBRARIES pugixml::pugixml)
