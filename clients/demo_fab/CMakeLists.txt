fabtrack_library(fabtrack_demo_fab USES proto proto/support)
