fabtrack_library(fabtrack_server_tracker
  USES core/base core/e10 storage
  LIBRARIES spdlog::spdlog Threads::Threads)
