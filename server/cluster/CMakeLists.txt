set(generated ${PROJECT_BINARY_DIR}/generated)
set(stem ${generated}/server/cluster)
add_custom_command(
  OUTPUT ${stem}/etcd.pb.cc ${stem}/etcd.pb.h ${stem}/etcd.grpc.pb.cc ${stem}/etcd.grpc.pb.h
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR} --cpp_out=${generated} --grpc_out=${generated}
          --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>
          ${CMAKE_CURRENT_SOURCE_DIR}/etcd.proto
  DEPENDS etcd.proto)
add_custom_command(
  OUTPUT ${stem}/values.pb.cc ${stem}/values.pb.h
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR} --cpp_out=${generated}
          ${CMAKE_CURRENT_SOURCE_DIR}/values.proto
  DEPENDS values.proto)
add_library(fabtrack_cluster_messages STATIC
  ${stem}/etcd.pb.cc ${stem}/etcd.grpc.pb.cc ${stem}/values.pb.cc)
set_target_properties(fabtrack_cluster_messages PROPERTIES UNITY_BUILD OFF)  # Private names clash.
target_include_directories(fabtrack_cluster_messages SYSTEM PUBLIC ${generated})
target_link_libraries(fabtrack_cluster_messages PUBLIC gRPC::grpc++ protobuf::libprotobuf)

fabtrack_library(fabtrack_server_cluster
  USES core/base core/e10 proto/support storage/records storage server/base server/tracker
  LIBRARIES fabtrack_cluster_messages gRPC::grpc++ spdlog::spdlog)
