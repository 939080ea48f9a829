fabtrack_library(fabtrack_cluster_site
  USES proto proto/support clients/cpp tests/support tests/e2e
  LIBRARIES Threads::Threads)
target_compile_definitions(fabtrack_cluster_site
  PRIVATE FABTRACK_FAULT_SHIM="${PROJECT_BINARY_DIR}/tests/fault_shim.so")
add_dependencies(fabtrack_cluster_site fault_shim)
