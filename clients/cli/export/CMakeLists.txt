fabtrack_library(fabtrack_cli_export
  USES
    core/base proto proto/support proto/yaml import/table import clients/cpp clients/cli/support
    clients/cli/output
  LIBRARIES simdjson::simdjson)
