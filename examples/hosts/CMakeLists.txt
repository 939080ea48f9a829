# A project of its own, which finds an installed fabtrack.
cmake_minimum_required(VERSION 3.25)
project(host LANGUAGES C CXX)

find_package(fabtrack CONFIG REQUIRED)
add_executable(host host.cc)
target_link_libraries(host PRIVATE fabtrack::client fabtrack::proto_support)
