# What both ends of a connection need. It is installed as a library of its own.
fabtrack_library(fabtrack_connection
  SOURCES address.cc credential_files.cc pem.cc
  USES core/base
  LIBRARIES OpenSSL::Crypto OpenSSL::SSL)

fabtrack_library(fabtrack_proto_support USES proto LIBRARIES fabtrack_connection)
