fabtrack_library(fabtrack_server_http
  USES
    core/base proto proto/support server/base server/access server/jobs server/services server/rpc
  LIBRARIES
    Boost::headers OpenSSL::Crypto OpenSSL::SSL prometheus-cpp::core spdlog::spdlog
    Threads::Threads)
