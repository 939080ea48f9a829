// Reads a YAML file into any Protobuf message, so that the protos are the only schema.
//
//  - Keys are field names. An unknown or repeated key is refused.
//  - A string field gets the text as written: 007, 1.10 and no stay as they are.
//  - An enum is written by its short name in any case: `support` for KIND_SUPPORT.
//  - A Timestamp is RFC 3339, and a Duration is like 90s, 5m or 7d.
//  - A repeated field is a list, or its one item. A message whose only field is repeated may be
//    written as that field.
//  - A message that is only a choice may be written as the value of its first alternative.
//  - A key with no value (or `null`) is an empty list, map or message; for others it is refused.
//  - Anchors, aliases and merge keys (`<<: *other`) work.
//
// A file is UTF-8 or UTF-16 and has one document. It may have 8 MiB and, with aliases expanded, 64
// levels, 2,000,000 values and 32 MiB of text. A fault in it is INVALID_ARGUMENT, and reads
// "FILE:LINE: FIELD.PATH: cause".

#ifndef FABTRACK_PROTO_YAML_READER_H_
#define FABTRACK_PROTO_YAML_READER_H_

#include <map>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "google/protobuf/message.h"

namespace fabtrack {

// Where the fields of a message were written.
struct YamlSource {
  // Puts "FILE:LINE: " before an error that starts with a field's path, as in
  // "tools[0].modules[2].name: ...". A field that the file leaves out takes the line of what would
  // hold it. Any other status is given back as it is.
  absl::Status Locate(const absl::Status& status) const;

  std::string file_name;
  // By path. An entry of a map field has the path `field[key]`.
  std::map<std::string, int> lines;
};

// Replaces `message` with the content of the file.
absl::StatusOr<YamlSource> ReadYamlFile(const std::string& path,
                                        google::protobuf::Message& message);

// The same for a file that is in memory.
absl::StatusOr<YamlSource> ReadYaml(absl::string_view bytes, const std::string& file_name,
                                    google::protobuf::Message& message);

// For a file whose content says which message it is. Of one that is too long, it gives just enough
// for ReadYaml to refuse it.
absl::StatusOr<std::string> ReadInputFile(const std::string& path);
bool HasTopKey(absl::string_view bytes, absl::string_view key);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_YAML_READER_H_
