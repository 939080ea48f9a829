fabtrack_library(fabtrack_petri USES core/base core/stats LIBRARIES Boost::headers Eigen3::Eigen)
