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

# The layers, from the bottom up. Each may use only those before it.
foreach(folder IN ITEMS
    core/base core/stats core/e10 core/reliability core/health core/wear core/advice
    core/maintenance core/queueing core/linesim core/petri core/scheduling core/calendar
    proto proto/support proto/yaml
    storage/records storage/format1 storage
    import/table import import/suggest
    server/base server/access server/tracker server/cluster server/scheduler server/wire server/jobs
    server/services server/rpc server/node server/grpc server/http server
    clients/cpp clients/web clients/demo_fab
    clients/gem/secs clients/gem/hsms clients/gem/simulator clients/gem/config clients/gem/spool
    clients/gem/host clients/gem
    clients/cli/support clients/cli/nets clients/cli/output clients/cli/export clients/cli/commands
    clients/cli)
  add_subdirectory(${folder})
endforeach()
include(cmake/install.cmake)

include(CTest)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
