fabtrack_library(fabtrack_maintenance USES core/base core/e10 core/health)
