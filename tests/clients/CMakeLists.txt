fabtrack_test(clients_test
  USES
    core/base core/petri proto proto/support server/wire clients/demo_fab clients/cli/support
    clients/cli/nets clients/cli/output clients/cli/commands tests/support)

add_subdirectory(python)
add_subdirectory(web)
