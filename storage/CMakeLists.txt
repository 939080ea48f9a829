fabtrack_library(fabtrack_storage
  USES
    core/base core/e10 core/reliability core/health core/maintenance storage/records
    storage/format1
  LIBRARIES SQLite::SQLite3)
