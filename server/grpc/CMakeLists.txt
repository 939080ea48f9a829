fabtrack_library(fabtrack_server_grpc
  USES core/base proto/support server/access server/rpc
  LIBRARIES gRPC::grpc++)
