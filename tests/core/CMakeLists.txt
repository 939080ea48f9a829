fabtrack_test(core_test
  SOURCES e10/bounds_test.cc e10/mapping_test.cc e10/state_test.cc
  DEPS fabtrack_e10 fabtrack_test_files)
