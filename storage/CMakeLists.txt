fabtrack_library(fabtrack_storage
  USES core/base core/e10 core/reliability core/health core/maintenance
  LIBRARIES PkgConfig::xxhash SQLite::SQLite3)
