fabtrack_library(fabtrack_advice USES core/base core/health core/wear)
