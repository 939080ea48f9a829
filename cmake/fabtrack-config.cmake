# Read by `find_package(fabtrack)` in another project.
include(CMakeFindDependencyMacro)
find_dependency(absl CONFIG)
find_dependency(Boost 1.74)
find_dependency(Eigen3 3.4 CONFIG)
find_dependency(OpenSSL 3)
find_dependency(PkgConfig)
find_dependency(Protobuf MODULE)
find_dependency(gRPC CONFIG)
find_dependency(Threads)
pkg_check_modules(nlopt REQUIRED IMPORTED_TARGET nlopt)

include(${CMAKE_CURRENT_LIST_DIR}/fabtrack-targets.cmake)
