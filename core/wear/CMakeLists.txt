fabtrack_library(fabtrack_wear USES core/base core/stats core/health LIBRARIES Eigen3::Eigen)
