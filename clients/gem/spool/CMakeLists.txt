fabtrack_library(fabtrack_gem_spool
  USES core/base proto clients/cpp clients/gem/config
  LIBRARIES spdlog::spdlog SQLite::SQLite3 Threads::Threads)
