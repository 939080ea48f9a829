fabtrack_library(fabtrack_client USES core/base proto proto/support LIBRARIES gRPC::grpc++)
