fabtrack_library(fabtrack_server_tracker
  USES core/base core/e10 proto/support storage/records storage server/base
  LIBRARIES PkgConfig::utf8proc spdlog::spdlog Threads::Threads)
