# The model links none of the product's libraries. It recomputes everything, so it is optimised.
fabtrack_library(fabtrack_model
  SOURCES model/history.cc model/mapping.cc model/own_state.cc model/quantities.cc scenario.cc)

fabtrack_test(property_test
  SOURCES arrival_test.cc checks.cc delivery.cc engine_test.cc scenario_test.cc subject.cc
          views_test.cc watch_test.cc wire.cc
  DEPS fabtrack_model fabtrack_test_daemon SQLite::SQLite3)
