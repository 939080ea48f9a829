fabtrack_library(fabtrack_import_table
  USES core/base
  LIBRARIES PkgConfig::expat PkgConfig::libzip PkgConfig::uchardet simdjson::simdjson)
