fabtrack_library(fabtrack_reliability USES core/base core/stats core/e10)
