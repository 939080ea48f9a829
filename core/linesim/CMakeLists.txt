fabtrack_library(fabtrack_linesim USES core/base core/stats core/maintenance)
