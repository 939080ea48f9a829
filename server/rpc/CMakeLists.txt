fabtrack_library(fabtrack_server_rpc
  USES core/base proto proto/support server/base server/access server/services
  LIBRARIES spdlog::spdlog)
