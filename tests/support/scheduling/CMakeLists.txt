fabtrack_library(fabtrack_test_scheduling USES core/e10 core/scheduling)
