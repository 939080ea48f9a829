find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

add_subdirectory(clients)
add_subdirectory(e2e)
add_subdirectory(proto)
add_subdirectory(support)
add_subdirectory(core)
add_subdirectory(server)
