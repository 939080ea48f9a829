#include "server/http/json_nulls.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/ingest.pb.h"

namespace fabtrack::server {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;

constexpr size_t kMaxJsonDepth = 200;  // More than Protobuf's reader takes.

// Returns the field that a key names in either of its spellings, or null. `key` may be in quotes.
const FieldDescriptor* FieldOfKey(const Descriptor& type, absl::string_view key) {
  if (key.size() >= 2 && (key[0] == '"' || key[0] == '\'')) key = key.substr(1, key.size() - 2);
  std::string name;
  if (!absl::CUnescape(key, &name)) return nullptr;
  const FieldDescriptor* field = type.FindFieldByName(name);
  return field != nullptr ? field : type.FindFieldByCamelcaseName(name);
}

// Like Protobuf's reader, it takes single quotes, bare keys and a comma before a closing bracket.
class NullScanner {
 public:
  NullScanner(const Descriptor& type, std::string& json) : root_(&type), json_(&json) {}

  absl::Status Run() {
    for (size_t start = 0; start < json_->size();) {
      const size_t end = EndOfToken(start);
      RETURN_IF_ERROR(Take(start, end));
      start = end;
    }
    return absl::OkStatus();
  }

 private:
  // An object or list that is open.
  struct Level {
    enum class Kind : uint8_t { kMessage, kMap, kList };
    Kind kind = Kind::kMessage;
    const Descriptor* type = nullptr;        // Of a message; null if it is unknown.
    const FieldDescriptor* field = nullptr;  // That the next value belongs to; null if unknown.
    bool has_key = false;
    size_t key_start = 0;
    size_t index = 0;
    bool entry_erased = false;
  };

  size_t EndOfToken(size_t start) const {
    const std::string& json = *json_;
    size_t end = start + 1;
    if (json[start] == '"' || json[start] == '\'') {
      while (end < json.size() && json[end] != json[start]) end += json[end] == '\\' ? 2 : 1;
      return std::min(end + 1, json.size());
    }
    const auto is_of_word = [](char c) { return absl::ascii_isalnum(c) || c == '_'; };
    while (is_of_word(json[start]) && end < json.size() && is_of_word(json[end])) ++end;
    return end;
  }

  absl::Status Take(size_t start, size_t end) {
    const absl::string_view token = absl::string_view(*json_).substr(start, end - start);
    if (token == "{" || token == "[") return Open(token == "[");
    if (levels_.empty() || token == ":" || absl::ascii_isspace(token[0])) return absl::OkStatus();
    Level& level = levels_.back();
    if (token == "}" || token == "]") {
      levels_.pop_back();
    } else if (token == ",") {
      if (level.entry_erased) (*json_)[start] = ' ';
      level.has_key = level.entry_erased = false;
      ++level.index;
    } else if (level.kind != Level::Kind::kList && !level.has_key) {
      level.has_key = true;
      level.key_start = start;
      if (level.type != nullptr) level.field = FieldOfKey(*level.type, token);
    } else if (token == "null") {
      return Settle(start, end);
    }
    return absl::OkStatus();
  }

  absl::Status Open(bool is_list) {
    if (levels_.size() == kMaxJsonDepth) {
      return absl::InvalidArgumentError("the body is nested too deeply");
    }
    const FieldDescriptor* field = levels_.empty() ? nullptr : levels_.back().field;
    if (is_list) {
      levels_.push_back({.kind = Level::Kind::kList, .field = field});
    } else if (levels_.empty()) {
      levels_.push_back({.type = root_});
    } else if (field != nullptr && field->is_map()) {
      levels_.push_back({.kind = Level::Kind::kMap, .field = field->message_type()->map_value()});
    } else {
      levels_.push_back({.type = field == nullptr ? nullptr : field->message_type()});
    }
    return absl::OkStatus();
  }

  absl::Status Settle(size_t start, size_t end) {
    Level& level = levels_.back();
    if (level.kind == Level::Kind::kMessage || level.field == nullptr) return absl::OkStatus();
    if (level.kind == Level::Kind::kMap) {
      json_->replace(level.key_start, end - level.key_start, end - level.key_start, ' ');
      level.key_start = end;
      level.entry_erased = true;
    } else if (level.field->containing_type() == v1::Batch::descriptor() &&
               level.field->message_type() != nullptr) {
      json_->replace(start, end - start, "{}  ");
    } else {
      return absl::InvalidArgumentError(
          absl::StrCat(Path(), ": is null; give a value, or leave the item out"));
    }
    return absl::OkStatus();
  }

  std::string Path() const {
    std::string path;
    for (const Level& level : levels_) {
      if (level.kind == Level::Kind::kList) {
        absl::StrAppend(&path, "[", level.index, "]");
      } else if (level.kind == Level::Kind::kMessage && level.field != nullptr) {
        absl::StrAppend(&path, path.empty() ? "" : ".", level.field->name());
      }
    }
    return path;
  }

  const Descriptor* root_;
  std::string* json_;
  std::vector<Level> levels_;
};

}  // namespace

absl::Status SettleNulls(const Descriptor& type, std::string& json) {
  return absl::StrContains(json, "null") ? NullScanner(type, json).Run() : absl::OkStatus();
}

}  // namespace fabtrack::server
