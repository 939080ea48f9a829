fabtrack_test(import_test
  SOURCES
    intervals_test.cc
    limits_test.cc
    local_times_test.cc
    record_sorter_test.cc
    rows_test.cc
    support.cc
    text_files_test.cc
    time_parser_test.cc
    workbook_test.cc
  DEPS fabtrack_import_events fabtrack_yaml)
