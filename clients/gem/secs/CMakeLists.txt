fabtrack_library(fabtrack_gem_secs USES core/base)
