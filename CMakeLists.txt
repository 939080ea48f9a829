cmake_minimum_required(VERSION 3.25)
project(fabtrack VERSION 0.1.0 LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

# What clients/web builds and the daemon embeds.
set(FABTRACK_WEB_DIR ${PROJECT_BINARY_DIR}/web)
set(FABTRACK_WEB_FILES index.html app.js app.css icon.svg)
list(TRANSFORM FABTRACK_WEB_FILES PREPEND ${FABTRACK_WEB_DIR}/)

add_subdirectory(core)
add_subdirectory(storage)
add_subdirectory(proto)
add_subdirectory(server)
add_subdirectory(clients)
include(cmake/install.cmake)

include(CTest)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
