#include "clients/cli/export/cell_text.h"

#include <simdjson.h>

#include <array>
#include <map>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/text.h"
#include "import/table/text.h"

namespace fabtrack::cli {
namespace {

bool IsControlByte(char c) { return absl::ascii_iscntrl(static_cast<unsigned char>(c)); }

// Some spreadsheets also take the full-width signs for the start of a formula.
bool StartsLikeFormula(std::string_view text) {
  return absl::c_any_of(std::array{"=", "+", "-", "@", "\uFF1D", "\uFF0B", "\uFF0D", "\uFF20"},
                        [&](const char* sign) { return text.starts_with(sign); });
}

// Whether a spreadsheet would make a number, a date or a truth value of it. An "E" can be an
// exponent, but not at the start: "E1" stays text.
bool LooksLikeValue(const std::string& text) {
  return (absl::c_any_of(text, importing::IsDigit) && !absl::StartsWithIgnoreCase(text, "e") &&
          text.find_first_not_of("0123456789+-.,:/%$()eE ") == std::string::npos) ||
         absl::EqualsIgnoreCase(text, "true") || absl::EqualsIgnoreCase(text, "false");
}

std::string JsonString(const std::string& text) {
  std::string json = "\"";
  for (const char c : text) {
    if (IsControlByte(c)) {
      absl::StrAppendFormat(&json, "\\u%04x", c);
      continue;
    }
    if (c == '"' || c == '\\') json += '\\';
    json += c;
  }
  return json + '"';
}

}  // namespace

std::string ProtectText(const std::string& text) {
  const bool plain = !text.empty() && text.front() != '\'' && !StartsLikeFormula(text) &&
                     !LooksLikeValue(text) && absl::c_none_of(text, IsControlByte) &&
                     importing::Trim(text).size() == text.size();
  return plain ? text : absl::StrCat("'", absl::Utf8SafeCEscape(text), "'");
}

absl::StatusOr<std::string> UnprotectText(std::string_view cell) {
  if (!cell.starts_with('\'')) return std::string(cell);
  std::string text;
  if (cell.size() >= 2 && cell.ends_with('\'') &&
      absl::CUnescape({cell.data() + 1, cell.size() - 2}, &text) &&
      CheckText(text, text.size()).ok()) {
    return text;
  }
  return absl::InvalidArgumentError(
      absl::StrCat(importing::Quote(cell),
                   " starts with an apostrophe, so it must end with one and have only escapes such "
                   "as \\n, \\' and \\\\"));
}

std::string LabelsToJson(const Labels& labels) {
  const std::map<std::string, std::string> sorted(labels.begin(), labels.end());
  const auto format = [](std::string* out, const auto& label) {
    absl::StrAppend(out, JsonString(label.first), ":", JsonString(label.second));
  };
  return absl::StrCat("{", absl::StrJoin(sorted, ",", format), "}");
}

absl::Status LabelsFromJson(std::string_view cell, Labels& labels) {
  const auto malformed = [&] {
    return absl::InvalidArgumentError(absl::StrCat(
        R"(expected a JSON object of texts with no key twice, such as {"lot":"A7"}, not )",
        importing::Quote(cell)));
  };
  simdjson::dom::parser parser;
  simdjson::dom::object object;
  if (parser.parse(cell.data(), cell.size()).get(object) != simdjson::SUCCESS) return malformed();
  for (const auto [key, value] : object) {
    std::string_view text;
    if (value.get(text) != simdjson::SUCCESS ||
        !labels.insert({std::string(key), std::string(text)}).second)
      return malformed();
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::cli
