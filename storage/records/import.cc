#include "storage/records/import.h"

#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"

namespace fabtrack::storage {

std::string EncodeContent(const ImportStart& start) {
  journal::ImportStart message;
  for (const ImportStart::File& file : start.files) {
    journal::ImportStart::File& added = *message.add_files();
    added.set_name(file.name);
    added.set_sha256(file.sha256);
  }
  message.set_replaces(start.replaces);
  message.set_author(start.author);
  message.set_grounds(start.grounds);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, ImportStart& start) {
  FieldReader in;
  const auto message = in.Parse<journal::ImportStart>(bytes);
  start = {
      .replaces = message.replaces(), .author = message.author(), .grounds = message.grounds()};
  for (const journal::ImportStart::File& file : message.files()) {
    start.files.push_back({file.name(), file.sha256()});
  }
  return in.status();
}

std::string EncodeContent(const ImportEnd& end) {
  journal::ImportEnd message;
  message.set_import_id(end.import_id);
  message.set_rows_read(end.rows_read);
  message.set_rows_stored(end.rows_stored);
  message.set_rows_repeated(end.rows_repeated);
  message.set_rows_skipped(end.rows_skipped);
  message.set_first_us(end.first_time);
  message.set_last_us(end.last_time);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, ImportEnd& end) {
  FieldReader in;
  const auto message = in.Parse<journal::ImportEnd>(bytes);
  end = {.import_id = message.import_id(),
         .rows_read = message.rows_read(),
         .rows_stored = message.rows_stored(),
         .rows_repeated = message.rows_repeated(),
         .rows_skipped = message.rows_skipped(),
         .first_time = in.Time(message.first_us()),
         .last_time = in.Time(message.last_us())};
  return in.status();
}

}  // namespace fabtrack::storage
