#include "import/suggest/map_text.h"

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/text.h"

namespace fabtrack::importing {
namespace {

// The characters that YAML forbids or takes for the end of a line, in UTF-8 and as escapes.
std::vector<std::pair<std::string, std::string>> YamlEscapes() {
  std::vector<std::pair<std::string, std::string>> escapes = {{"\u2028", "\\u2028"},
                                                              {"\u2029", "\\u2029"},
                                                              {"\uFEFF", "\\ufeff"},
                                                              {"\xEF\xBF\xBE", "\\ufffe"},
                                                              {"\xEF\xBF\xBF", "\\uffff"}};
  for (int code = 0; code < 0xA0; ++code) {
    if (code >= ' ' && code <= '~') continue;
    std::string bytes = code < 0x80 ? "" : "\xC2";
    bytes += static_cast<char>(code);
    escapes.emplace_back(bytes, absl::StrFormat("\\u%04x", code));
  }
  return escapes;
}

std::string EscapeForYaml(std::string text) {
  if (!IsValidUtf8(text)) {
    std::ranges::replace_if(
        text, [](char c) { return !absl::ascii_isascii(static_cast<unsigned char>(c)); }, '?');
  }
  return absl::StrReplaceAll(text, YamlEscapes());
}

std::string Indentation(int depth) { return std::string(2 * static_cast<size_t>(depth), ' '); }

}  // namespace

std::string YamlString(std::string_view text) {
  return '"' +
         EscapeForYaml(absl::StrReplaceAll(std::string(text), {{"\\", "\\\\"}, {"\"", "\\\""}})) +
         '"';
}

void MapText::Comment(int depth, std::string_view text) {
  constexpr size_t kWidth = 100;
  const std::string opening = Indentation(depth) + "#";
  const std::vector<std::string> words = absl::StrSplit(EscapeForYaml(std::string(text)), ' ');
  std::string line = opening;
  for (const std::string& word : words) {
    if (line != opening && line.size() + 1 + word.size() > kWidth) {
      text_ += std::exchange(line, opening) + '\n';
    }
    line += ' ' + word;
  }
  text_ += line + '\n';
}

void MapText::Line(int depth, std::string_view yaml, std::string_view remark) {
  text_.append(Indentation(depth)).append(yaml);
  if (!remark.empty()) text_ += "   # " + EscapeForYaml(std::string(remark));
  text_ += '\n';
}

}  // namespace fabtrack::importing
