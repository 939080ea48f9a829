fabtrack_test(server_test
  SOURCES
    access/callers_test.cc
    access/exposure_test.cc
    access/load_limits_test.cc
    access/roles_test.cc
    admin_test.cc
    amendments_test.cc
    buckets_test.cc
    formats_test.cc
    health_test.cc
    ingest_test.cc
    limits_test.cc
    net_test.cc
    plan_test.cc
    plant_test.cc
    reliability_test.cc
    reports_test.cc
    sample_fab.cc
    sample_fab_test.cc
    scheduler_test.cc
    standard_services_test.cc
    watch_test.cc
  DEPS fabtrack_faulty_disk fabtrack_net_files fabtrack_test_daemon)

# Free of gRPC, for ThreadSanitizer.
fabtrack_test(tracker_test
  SOURCES jobs/runner_test.cc thread_pool_test.cc tracker/durability_test.cc
  DEPS fabtrack_test_files fabtrack_faulty_disk fabtrack_tracker)
