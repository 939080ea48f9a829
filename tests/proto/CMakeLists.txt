fabtrack_test(proto_test
  SOURCES time_text_test.cc yaml_reader_test.cc
  DEPS fabtrack_yaml)
