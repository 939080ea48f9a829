fabtrack_library(fabtrack_client
  SOURCES cpp/client.cc cpp/credentials.cc cpp/patience.cc cpp/resending_stream.cc
  DEPS
    fabtrack_connection fabtrack_proto absl::status absl::statusor absl::strings absl::time
    gRPC::grpc++)

fabtrack_library(fabtrack_demo_fab
  SOURCES demo_fab/simulated_fab.cc
  DEPS fabtrack_proto_support absl::str_format)

add_subdirectory(cli)
add_subdirectory(web)
