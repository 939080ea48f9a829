fabtrack_library(fabtrack_server
  SOURCES daemon.cc
  USES
    core/base proto/support server/base server/access server/node server/grpc server/http
  LIBRARIES gRPC::grpc++ gRPC::grpc++_reflection spdlog::spdlog)

fabtrack_program(fabtrackd
  USES server core/base core/e10 proto proto/support proto/yaml server/base server/access
  LIBRARIES CLI11::CLI11 PkgConfig::systemd spdlog::spdlog)
set_source_files_properties(dashboard.cc PROPERTIES
  COMPILE_DEFINITIONS FABTRACK_WEB_DIR="${FABTRACK_WEB_DIR}"
  OBJECT_DEPENDS "${FABTRACK_WEB_FILES}"
  SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(fabtrackd fabtrack_web)
