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

// Remembers the line on which each field of a message was written, so that an error found later,
// such as the daemon's refusal of the message, can point into the file.
struct YamlSource {
  // Puts "FILE:LINE: " before an error that starts with a field's path, as in
  // "tools[0].modules[2].name: ...". A field that the file leaves out takes the line of what would
  // hold it. Any other status is given back as it is.
  absl::Status Locate(const absl::Status& status) const;

  std::string file_name;
  // Line numbers by field path, such as "tools[0].name". An entry of a map has the path
  // `field[key]`.
  std::map<std::string, int> lines;
};

// Replaces `message` with the content of the file. After an error it may be partly filled.
absl::StatusOr<YamlSource> ReadYamlFile(const std::string& path,
                                        google::protobuf::Message& message);

// Like ReadYamlFile, for bytes that are already in memory. `file_name` is used only in errors.
absl::StatusOr<YamlSource> ReadYaml(absl::string_view bytes, const std::string& file_name,
                                    google::protobuf::Message& message);

// Gives a file's bytes, for a caller that must look at them to choose the type of message. A file
// over 8 MiB is cut one byte past that limit, so that ReadYaml will refuse it.
absl::StatusOr<std::string> ReadInputFile(const std::string& path);
// Whether the YAML in `bytes` is a map with `key` at its top level. False if it cannot be parsed.
bool HasTopKey(absl::string_view bytes, absl::string_view key);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_YAML_READER_H_
