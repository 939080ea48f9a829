fabtrack_test(clients_test
  USES
    core/base core/petri proto proto/support proto/yaml server/tracker server/wire clients/demo_fab
    clients/cli/support clients/cli/nets clients/cli/output clients/cli/export clients/cli/commands
    tests/support tests/support/daemon)

add_subdirectory(gem)
add_subdirectory(python)
add_subdirectory(web)
