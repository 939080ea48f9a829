// The first stage of the YAML reader (yaml_reader.h). It parses the bytes of a file into a tree
// whose nodes remember their lines, so that later errors can point into the file.

#ifndef FABTRACK_PROTO_YAML_TREE_H_
#define FABTRACK_PROTO_YAML_TREE_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fabtrack {

// Limits on the tree with its aliases expanded. An alias (*name) repeats the node that has the
// anchor (&name), so a small file could otherwise stand for a huge tree.
inline constexpr int kMaxYamlDepth = 64;
inline constexpr int64_t kMaxYamlValues = 2'000'000;
inline constexpr int64_t kMaxYamlTextBytes = 32 << 20;

struct YamlNode {
  enum class Kind { kNull, kScalar, kList, kMap };

  Kind kind = Kind::kNull;
  int line = 1;      // The line of the file on which it starts; the first is 1.
  std::string text;  // A scalar's text, in valid UTF-8. Empty for other kinds.
  // A list's items, or a map's keys and values in turn. An alias shares its anchor's node.
  std::vector<std::shared_ptr<const YamlNode>> children;
};

// Parses a file of one document, in UTF-8 or UTF-16. The result keeps to the limits above, so it is
// safe to walk recursively. `file_name` is used only in errors, which come from ErrorAtLine. An
// empty file is an error.
absl::StatusOr<std::shared_ptr<const YamlNode>> ParseYamlTree(absl::string_view bytes,
                                                              absl::string_view file_name);

// INVALID_ARGUMENT with the message "FILE:LINE: PROBLEM".
absl::Status ErrorAtLine(absl::string_view file_name, int line, absl::string_view problem);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_YAML_TREE_H_
