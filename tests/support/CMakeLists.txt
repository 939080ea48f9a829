fabtrack_library(fabtrack_test_support LIBRARIES SQLite::SQLite3)

add_subdirectory(daemon)
add_subdirectory(fleet)
add_subdirectory(scheduling)
