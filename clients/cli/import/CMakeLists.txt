# Rows of text from any kind of file, whatever they mean.
fabtrack_library(fabtrack_input_table
  SOURCES
    table/cell_format.cc
    table/csv_reader.cc
    table/decoder.cc
    table/encoding.cc
    table/file.cc
    table/input_table.cc
    table/json_lines_reader.cc
    table/line_reader.cc
    table/sheet_reader.cc
    table/text.cc
    table/workbook.cc
    table/xml_part.cc
  DEPS
    absl::flat_hash_map absl::statusor absl::str_format absl::strings absl::time
    PkgConfig::expat PkgConfig::libzip PkgConfig::uchardet simdjson::simdjson)

# From rows to batches of events, with no daemon.
fabtrack_library(fabtrack_import_events
  SOURCES
    automation.cc
    bad_rows.cc
    batches.cc
    columns.cc
    date_order.cc
    entity_names.cc
    event_table.cc
    lives_file.cc
    number_reader.cc
    readings_file.cc
    record_sorter.cc
    repeated_hour.cc
    row_parser.cc
    stage_file.cc
    state_parser.cc
    time_parser.cc
    time_spelling.cc
    timeline.cc
  DEPS fabtrack_input_table fabtrack_proto_support)

fabtrack_library(fabtrack_import
  SOURCES batch_sender.cc check.cc importer.cc read_options.cc reporting.cc
  DEPS fabtrack_cli fabtrack_import_events)
