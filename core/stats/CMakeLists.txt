fabtrack_library(fabtrack_stats USES core/base LIBRARIES Boost::headers Eigen3::Eigen)
