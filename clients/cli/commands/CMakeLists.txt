fabtrack_library(fabtrack_cli_commands
  USES
    core/base core/health proto proto/support proto/yaml import/table import import/suggest
    server/base server/cluster clients/cpp clients/demo_fab clients/cli/support clients/cli/nets
    clients/cli/output clients/cli/export
  LIBRARIES spdlog::spdlog)
