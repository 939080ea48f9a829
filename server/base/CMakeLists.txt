fabtrack_library(fabtrack_server_base
  USES core/base core/e10 proto proto/support
  LIBRARIES spdlog::spdlog Threads::Threads)
