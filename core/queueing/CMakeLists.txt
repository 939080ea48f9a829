fabtrack_library(fabtrack_queueing
  USES core/base core/stats core/e10 core/maintenance
  LIBRARIES PkgConfig::nlopt)
