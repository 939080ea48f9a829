fabtrack_library(fabtrack_queueing USES core/base core/stats core/e10 LIBRARIES PkgConfig::nlopt)
