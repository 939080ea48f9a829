fabtrack_library(fabtrack_health USES core/base core/stats LIBRARIES Boost::headers Eigen3::Eigen)
