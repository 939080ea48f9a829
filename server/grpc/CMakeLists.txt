fabtrack_library(fabtrack_server_grpc
  USES core/base proto/support server/access server/rpc
  LIBRARIES gRPC::grpc++)

# No code names the health service's descriptor, so only an object library gets it into the daemon.
# It is kept apart from the API's messages, as a user's program may have a copy of its own.
set(health ${CMAKE_CURRENT_BINARY_DIR}/health/v1/health.pb)
add_custom_command(
  OUTPUT ${health}.cc ${health}.h
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/server --cpp_out=${PROJECT_BINARY_DIR}/server
          ${CMAKE_CURRENT_SOURCE_DIR}/health/v1/health.proto
  DEPENDS health/v1/health.proto)
add_library(fabtrack_health_descriptor OBJECT ${health}.cc)
target_include_directories(fabtrack_health_descriptor SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/server)
target_link_libraries(fabtrack_health_descriptor PUBLIC protobuf::libprotobuf)
target_link_libraries(fabtrack_server_grpc
  INTERFACE fabtrack_health_descriptor $<TARGET_OBJECTS:fabtrack_health_descriptor>)
