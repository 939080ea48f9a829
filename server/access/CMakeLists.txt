fabtrack_library(fabtrack_server_access
  USES core/base proto proto/support server/base
  LIBRARIES OpenSSL::Crypto)
