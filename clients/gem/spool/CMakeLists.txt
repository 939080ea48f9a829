fabtrack_library(fabtrack_gem_spool
  USES core/base proto clients/cpp
  LIBRARIES spdlog::spdlog SQLite::SQLite3 Threads::Threads)
