fabtrack_test(server_test
  SOURCES
    admin_test.cc
    amendments_test.cc
    ingest_test.cc
    plant_test.cc
    reports_test.cc
    watch_test.cc
  DEPS fabtrack_test_daemon)
