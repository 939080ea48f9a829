fabtrack_test(storage_test
  SOURCES database_test.cc
  DEPS fabtrack_test_files fabtrack_storage)
