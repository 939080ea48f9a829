file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} fabtrack/v1/*.proto)

foreach(proto IN LISTS protos)
  string(REGEX REPLACE "\\.proto$" "" stem ${CMAKE_CURRENT_BINARY_DIR}/${proto})
  add_custom_command(
    OUTPUT ${stem}.pb.cc ${stem}.pb.h
    COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${CMAKE_CURRENT_BINARY_DIR}
            ${CMAKE_CURRENT_SOURCE_DIR}/${proto}
    DEPENDS ${proto})
  list(APPEND generated ${stem}.pb.cc)
endforeach()

# The API's messages. Services are bound through their descriptors, so C++ needs no gRPC stubs, and
# an object library keeps the linker from dropping a descriptor that no code names.
add_library(fabtrack_messages OBJECT ${generated})
set_target_properties(fabtrack_messages PROPERTIES UNITY_BUILD OFF)  # Their private names clash.
target_include_directories(fabtrack_messages SYSTEM
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>)
target_link_libraries(fabtrack_messages PUBLIC protobuf::libprotobuf)
add_library(fabtrack_proto INTERFACE)
target_link_libraries(fabtrack_proto
  INTERFACE fabtrack_messages $<TARGET_OBJECTS:$<TARGET_NAME:fabtrack_messages>>)
fabtrack_declare_folder(fabtrack_proto "" "" unused)
