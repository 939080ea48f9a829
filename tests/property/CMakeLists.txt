# The model links none of the product's libraries. It recomputes everything, so it is optimised.
fabtrack_library(fabtrack_model
  SOURCES model/history.cc model/mapping.cc model/own_state.cc model/quantities.cc scenario.cc)

fabtrack_test(property_test
  USES proto proto/support clients/cpp clients/cli/export tests/property tests/support
    tests/support/daemon
  LIBRARIES SQLite::SQLite3)
