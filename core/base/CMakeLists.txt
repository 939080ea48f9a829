fabtrack_library(fabtrack_base LIBRARIES Boost::headers)
