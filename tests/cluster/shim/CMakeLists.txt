# A daemon under test loads it by LD_PRELOAD. It links nothing of the project's.
add_library(fault_shim MODULE shim.cc)
fabtrack_declare_folder(fault_shim tests/cluster/site "" unlinked_targets)
target_include_directories(fault_shim PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(fault_shim PRIVATE -Wall -Wextra -Wshadow -fno-sanitize=all)
target_link_options(fault_shim PRIVATE -fno-sanitize=all)
set_target_properties(fault_shim PROPERTIES
  PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
