# For tests that run the real programs.
fabtrack_library(fabtrack_e2e_support SOURCES process.cc programs.cc)
target_compile_definitions(fabtrack_e2e_support
  PRIVATE FABTRACK_PROGRAM_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(fabtrack_e2e_support fabtrack)
