#include "storage/changes_json.h"

#include <array>
#include <charconv>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace fabtrack::storage {
namespace {

std::string StringJson(const std::string& text) {
  std::string json = "\"";
  for (const char c : text) {
    if (absl::ascii_iscntrl(c) || c == '"' || c == '\\') {
      absl::StrAppend(&json, "\\u", absl::Hex(c, absl::kZeroPad4));
    } else {
      json += c;
    }
  }
  return json + '"';
}

std::string DetailsJson(const e10::EntityState& state) {
  const e10::Notes::Text& notes = *state.notes;
  std::vector<std::string> members;
  if (!state.cause.empty()) members.push_back("\"cause\":" + PartsJson(state.cause));
  if (!notes.reason.empty()) members.push_back("\"reason\":" + StringJson(notes.reason));
  if (!notes.pm_class.empty()) members.push_back("\"pm_class\":" + StringJson(notes.pm_class));
  if (!notes.labels.empty()) {
    const auto format = [](std::string* out, const auto& label) {
      absl::StrAppend(out, StringJson(label.first), ":", StringJson(label.second));
    };
    members.push_back(absl::StrCat("\"labels\":{", absl::StrJoin(notes.labels, ",", format), "}"));
  }
  return absl::StrCat("{", absl::StrJoin(members, ","), "}");
}

}  // namespace

void ChangesJson::Add(e10::PartId part, Micros time, const e10::EntityState& state) {
  if (!epoch_) epoch_ = time;
  if (part >= changes_.size()) changes_.resize(part + 1);
  std::string& json = changes_[part];

  std::array<char, 24> head = {'['};
  char* end = std::to_chars(&head[1], &head.back(), time - *epoch_).ptr;
  *end++ = ',';
  json.append(head.data(), end);
  if (!state.code.tracked()) {
    json += "null";
  } else if (state.code.refinement == e10::StateCode().refinement) {
    json += e10::ToString(state.code);  // As a number it needs no quotes.
  } else {
    json += StringJson(e10::ToString(state.code));
  }
  if (!state.notes.empty() || !state.cause.empty()) absl::StrAppend(&json, ",", DetailsJson(state));
  json += "],";
}

std::string ChangesJson::Text() const {
  std::string json = "{";
  for (size_t part = 0; part < changes_.size(); ++part) {
    if (changes_[part].empty()) continue;
    absl::StrAppend(&json, json.size() == 1 ? "\"" : ",\"", part, "\":[", changes_[part]);
    json.back() = ']';
  }
  json += '}';
  return json;
}

std::string PartsJson(const e10::PartSet& parts) {
  return absl::StrCat("[", absl::StrJoin(parts, ","), "]");
}

}  // namespace fabtrack::storage
