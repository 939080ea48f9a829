fabtrack_library(fabtrack_import
  USES core/base proto proto/support import/table
  LIBRARIES OpenSSL::Crypto)
