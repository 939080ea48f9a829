fabtrack_library(fabtrack_test_fleet USES core/stats core/health core/wear)
