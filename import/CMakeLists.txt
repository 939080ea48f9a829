fabtrack_library(fabtrack_import
  USES core/base core/e10 proto proto/support import/table
  LIBRARIES OpenSSL::Crypto)
