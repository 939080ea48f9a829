fabtrack_test(clients_test
  USES proto/support clients/demo_fab clients/cli/support clients/cli/output clients/cli/commands)

add_subdirectory(python)
add_subdirectory(web)
