fabtrack_library(fabtrack_client
  SOURCES cpp/client.cc
  DEPS fabtrack_proto absl::status absl::statusor absl::strings gRPC::grpc++)

add_subdirectory(cli)
