fabtrack_library(fabtrack_yaml USES core/base proto proto/support LIBRARIES yaml-cpp)
