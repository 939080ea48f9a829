fabtrack_library(fabtrack_server_node
  USES
    core/base proto proto/support storage server/base server/access server/tracker server/cluster
    server/scheduler server/jobs server/services server/rpc
  LIBRARIES gRPC::grpc++ spdlog::spdlog)
