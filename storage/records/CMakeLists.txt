set(stem ${PROJECT_BINARY_DIR}/generated/storage/records/journal)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/generated)
add_custom_command(
  OUTPUT ${stem}.pb.cc ${stem}.pb.h
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR} --cpp_out=${PROJECT_BINARY_DIR}/generated
          ${CMAKE_CURRENT_SOURCE_DIR}/journal.proto
  DEPENDS journal.proto)
add_library(fabtrack_journal_messages STATIC ${stem}.pb.cc)
target_include_directories(fabtrack_journal_messages SYSTEM PUBLIC ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(fabtrack_journal_messages PUBLIC protobuf::libprotobuf)

fabtrack_library(fabtrack_storage_records
  USES core/base core/e10 core/health core/wear core/advice core/maintenance core/calendar
    proto/support
  LIBRARIES fabtrack_journal_messages PkgConfig::xxhash)
