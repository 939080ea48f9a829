foreach(folder IN ITEMS site shim trial soak)
  add_subdirectory(${folder})
endforeach()

fabtrack_test(cluster_test
  USES proto clients/cpp tests/support tests/e2e tests/cluster/site tests/cluster/trial
  LIBRARIES Threads::Threads)
