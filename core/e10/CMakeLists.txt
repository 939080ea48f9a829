fabtrack_library(fabtrack_e10 USES core/base core/stats)
