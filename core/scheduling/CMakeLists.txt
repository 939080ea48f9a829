fabtrack_library(fabtrack_scheduling USES core/base core/stats core/e10 LIBRARIES Boost::headers)
