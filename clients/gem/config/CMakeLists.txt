set(stem ${PROJECT_BINARY_DIR}/generated/clients/gem/config/gem_file)
add_custom_command(
  OUTPUT ${stem}.pb.cc ${stem}.pb.h
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR} --cpp_out=${PROJECT_BINARY_DIR}/generated
          ${CMAKE_CURRENT_SOURCE_DIR}/gem_file.proto
  DEPENDS gem_file.proto)
add_library(fabtrack_gem_file_messages STATIC ${stem}.pb.cc)
target_include_directories(fabtrack_gem_file_messages SYSTEM PUBLIC ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(fabtrack_gem_file_messages PUBLIC protobuf::libprotobuf)

fabtrack_library(fabtrack_gem_config
  USES core/base core/e10 core/health proto proto/support proto/yaml import/table import
    clients/cpp clients/gem/secs clients/gem/hsms
  LIBRARIES fabtrack_gem_file_messages)
