#include "proto/yaml/reader.h"

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <fstream>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "google/protobuf/descriptor.h"
#include "proto/yaml/scalar.h"
#include "proto/yaml/tree.h"

namespace fabtrack {
namespace {

using ::google::protobuf::Descriptor;
using ::google::protobuf::FieldDescriptor;
using ::google::protobuf::Message;
using Kind = YamlNode::Kind;

constexpr size_t kMaxFileBytes = 8 << 20;
constexpr size_t kMaxKeyBytes = 1024;

// The Levenshtein distance: the fewest insertions, deletions and replacements that turn a into b.
size_t EditDistance(absl::string_view a, absl::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

std::string UnknownKey(const std::string& key, const Descriptor& type) {
  std::vector<std::string> keys(type.field_count());
  for (int i = 0; i < type.field_count(); ++i) keys[i] = type.field(i)->name();
  const auto nearest = std::ranges::min_element(keys, {}, [&](const std::string& valid) {
    return EditDistance(absl::AsciiStrToLower(key), valid);
  });
  if (nearest == keys.end()) return absl::StrCat("unknown key \"", key, "\"; none belongs here");
  return absl::StrCat("unknown key \"", key, "\"; did you mean \"", *nearest,
                      "\"? The keys here are ", absl::StrJoin(keys, ", "));
}

std::string FieldPath(const std::string& path, const FieldDescriptor& field) {
  return path.empty() ? field.name() : absl::StrCat(path, ".", field.name());
}

// Whether `node` is the content of the message's first field, without that field's key.
bool IsShorthand(const YamlNode& node, const Descriptor& type) {
  if (node.kind == Kind::kScalar && type.real_oneof_decl_count() == 1) {
    return type.oneof_decl(0)->field_count() == type.field_count() &&
           IsWrittenAsScalar(*type.field(0));
  }
  if (type.field_count() != 1) return false;
  const FieldDescriptor& field = *type.field(0);
  if (!field.is_repeated() || field.is_map()) return false;
  if (node.kind != Kind::kMap) return true;
  return !IsWrittenAsScalar(field) && !node.children.empty() &&
         node.children.front()->text != field.name();
}

// Walks a tree and a message side by side, and notes the line of each field.
class MessageReader {
 public:
  explicit MessageReader(YamlSource& source) : source_(source) {}

  absl::Status ReadMessage(const YamlNode& node, const std::string& path, Message& message) {
    const Descriptor& type = *message.GetDescriptor();
    if (IsShorthand(node, type)) {
      return ReadField(node, FieldPath(path, *type.field(0)), *type.field(0), message);
    }
    ASSIGN_OR_RETURN(const std::vector<Entry> entries, EntriesOf(node, path));
    for (const auto& [key, value] : entries) {
      const FieldDescriptor* field = type.FindFieldByName(key->text);
      if (field == nullptr) return Error(key->line, path, UnknownKey(key->text, type));
      if (const auto* choice = field->real_containing_oneof()) {
        if (const auto* rival = message.GetReflection()->GetOneofFieldDescriptor(message, choice)) {
          return Error(key->line, path,
                       absl::StrCat("give ", rival->name(), " or ", field->name(), ", not both"));
        }
      }
      const std::string field_path = FieldPath(path, *field);
      source_.lines[field_path] = key->line;
      RETURN_IF_ERROR(ReadField(*value, field_path, *field, message));
    }
    return absl::OkStatus();
  }

 private:
  struct Entry {
    const YamlNode* key;
    const YamlNode* value;
  };

  absl::Status ReadField(const YamlNode& node, const std::string& path,
                         const FieldDescriptor& field, Message& message) {
    if (field.is_map()) return ReadMap(node, path, field, message);
    if (!field.is_repeated()) return ReadValue(node, path, field, message);
    int index = 0;
    for (const YamlNode* item : ItemsOf(node)) {
      const std::string item_path = absl::StrCat(path, "[", index++, "]");
      source_.lines[item_path] = item->line;
      RETURN_IF_ERROR(ReadValue(*item, item_path, field, message));
    }
    return absl::OkStatus();
  }

  absl::Status ReadMap(const YamlNode& node, const std::string& path, const FieldDescriptor& field,
                       Message& message) {
    ASSIGN_OR_RETURN(const std::vector<Entry> entries, EntriesOf(node, path));
    for (const auto& [key, value] : entries) {
      const std::string entry_path = absl::StrCat(path, "[", key->text, "]");
      source_.lines[entry_path] = key->line;
      Message& entry = NextMessage(field, message);
      RETURN_IF_ERROR(ReadValue(*key, entry_path, *field.message_type()->map_key(), entry));
      RETURN_IF_ERROR(ReadValue(*value, entry_path, *field.message_type()->map_value(), entry));
    }
    return absl::OkStatus();
  }

  absl::Status ReadValue(const YamlNode& node, const std::string& path,
                         const FieldDescriptor& field, Message& message) {
    if (!IsWrittenAsScalar(field)) return ReadMessage(node, path, NextMessage(field, message));
    if (node.kind == Kind::kNull) {
      // The parser puts a missing value on the line of whatever follows it.
      return Error(
          source_.lines[path], path,
          "the value is missing; give one or leave it out (the word null needs quotation marks)");
    }
    if (node.kind != Kind::kScalar) {
      return Error(node.line, path, "expected one value, not a list or keys");
    }
    const absl::Status stored = StoreScalar(node.text, field, message);
    return stored.ok() ? stored : Error(node.line, path, stored.message());
  }

  static std::vector<const YamlNode*> ItemsOf(const YamlNode& node) {
    if (node.kind == Kind::kNull) return {};
    if (node.kind != Kind::kList) return {&node};
    std::vector<const YamlNode*> items(node.children.size());
    std::ranges::transform(node.children, items.begin(), [](auto& item) { return item.get(); });
    return items;
  }

  // A map's own entries, then those that it merges in and does not override.
  absl::StatusOr<std::vector<Entry>> EntriesOf(const YamlNode& node, const std::string& path) {
    if (node.kind != Kind::kMap && node.kind != Kind::kNull) {
      return Error(node.line, path, "expected `key: value` pairs, with a space after each colon");
    }
    std::vector<Entry> entries;
    std::vector<const YamlNode*> merged;
    std::map<std::string, int> key_lines;
    for (size_t i = 0; i < node.children.size(); i += 2) {
      const YamlNode& key = *node.children[i];
      const YamlNode& value = *node.children[i + 1];
      if (key.kind != Kind::kScalar || key.text.size() > kMaxKeyBytes) {
        return Error(key.line, path,
                     absl::StrCat("a key must be text of at most ", kMaxKeyBytes,
                                  " bytes; to mean the word null, put it in quotation marks"));
      }
      if (const auto [first, is_new] = key_lines.emplace(key.text, key.line); !is_new) {
        return Error(key.line, path,
                     absl::StrCat("\"", key.text, "\" is already given on line ", first->second));
      }
      if (key.text == "<<") {
        merged = ItemsOf(value);
      } else {
        entries.push_back({&key, &value});
      }
    }
    for (const YamlNode* base : merged) {
      ASSIGN_OR_RETURN(const std::vector<Entry> inherited, EntriesOf(*base, path));
      for (const Entry& entry : inherited) {
        if (key_lines.emplace(entry.key->text, entry.key->line).second) entries.push_back(entry);
      }
    }
    return entries;
  }

  absl::Status Error(int line, const std::string& path, absl::string_view problem) const {
    return ErrorAtLine(source_.file_name, line,
                       absl::StrCat(path, path.empty() ? "" : ": ", problem));
  }

  YamlSource& source_;
};

}  // namespace

absl::Status YamlSource::Locate(const absl::Status& status) const {
  const size_t colon = status.message().find(": ");
  if (colon == absl::string_view::npos) return status;
  std::string path(status.message().substr(0, colon));
  while (!lines.contains(path)) {
    const size_t last_part = path.find_last_of(".[");
    if (last_part == std::string::npos) return status;
    path.resize(last_part);
  }
  return {status.code(), ErrorAtLine(file_name, lines.at(path), status.message()).message()};
}

absl::StatusOr<std::string> ReadInputFile(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  // One byte past the limit is enough to refuse the file, however long it is.
  std::string bytes(kMaxFileBytes + 1, '\0');
  file.read(bytes.data(), std::ssize(bytes));
  if (!file.is_open() || file.bad()) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot read ", path, ": ", std::generic_category().message(errno)));
  }
  bytes.resize(file.gcount());
  return bytes;
}

bool HasTopKey(absl::string_view bytes, absl::string_view key) {
  if (bytes.size() > kMaxFileBytes) return false;
  const absl::StatusOr<std::shared_ptr<const YamlNode>> root = ParseYamlTree(bytes, "");
  for (size_t i = 0; root.ok() && (*root)->kind == Kind::kMap && i < (*root)->children.size();
       i += 2) {
    if ((*root)->children[i]->text == key) return true;
  }
  return false;
}

absl::StatusOr<YamlSource> ReadYamlFile(const std::string& path, Message& message) {
  ASSIGN_OR_RETURN(const std::string bytes, ReadInputFile(path));
  return ReadYaml(bytes, path, message);
}

absl::StatusOr<YamlSource> ReadYaml(absl::string_view bytes, const std::string& file_name,
                                    Message& message) {
  if (bytes.size() > kMaxFileBytes) {
    return absl::InvalidArgumentError(
        absl::StrCat(file_name, ": the file passes the limit of ", kMaxFileBytes >> 20, " MiB"));
  }
  ASSIGN_OR_RETURN(const std::shared_ptr<const YamlNode> root, ParseYamlTree(bytes, file_name));
  message.Clear();
  YamlSource source{.file_name = file_name};
  RETURN_IF_ERROR(MessageReader(source).ReadMessage(*root, "", message));
  return source;
}

}  // namespace fabtrack
