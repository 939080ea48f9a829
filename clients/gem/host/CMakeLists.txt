set(stem ${PROJECT_BINARY_DIR}/generated/clients/gem/host/kept)
add_custom_command(
  OUTPUT ${stem}.pb.cc ${stem}.pb.h
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR} --cpp_out=${PROJECT_BINARY_DIR}/generated
          ${CMAKE_CURRENT_SOURCE_DIR}/kept.proto
  DEPENDS kept.proto)
add_library(fabtrack_gem_kept_messages STATIC ${stem}.pb.cc)
target_include_directories(fabtrack_gem_kept_messages SYSTEM PUBLIC ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(fabtrack_gem_kept_messages PUBLIC protobuf::libprotobuf)

fabtrack_library(fabtrack_gem_host
  USES core/base proto proto/support import/table import clients/cpp
    clients/gem/secs clients/gem/hsms clients/gem/config clients/gem/spool
  LIBRARIES fabtrack_gem_kept_messages Boost::headers PkgConfig::xxhash spdlog::spdlog)
