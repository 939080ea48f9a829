#include "import/table/text.h"

#include <algorithm>
#include <array>
#include <cstddef>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"

namespace fabtrack::importing {
namespace {

using namespace std::string_view_literals;

constexpr std::array kPadding = {" "sv,      "\t"sv,     "\n"sv,     "\r"sv,     "\0"sv,
                                 "\u00A0"sv, "\u200B"sv, "\u202F"sv, "\u3000"sv, "\uFEFF"sv};

bool IsVisibleAscii(char c) { return c > ' ' && c <= '~'; }

bool ContinuesCharacter(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; }

}  // namespace

std::string_view Trim(std::string_view text) {
  while (!text.empty() && !(IsVisibleAscii(text.front()) && IsVisibleAscii(text.back()))) {
    const size_t size = text.size();
    for (const std::string_view padding : kPadding) {
      if (text.starts_with(padding)) text.remove_prefix(padding.size());
      if (text.ends_with(padding)) text.remove_suffix(padding.size());
    }
    if (text.size() == size) break;
  }
  return text;
}

std::string Quote(std::string_view text) {
  constexpr size_t kShownBytes = 60;
  std::string quoted = "\"";
  for (const char c : text) {
    if (quoted.size() > kShownBytes && !ContinuesCharacter(c)) return quoted + "...\"";
    if (absl::ascii_iscntrl(static_cast<unsigned char>(c))) {
      absl::StrAppendFormat(&quoted, "\\x%02x", c);
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

std::string Simplify(std::string_view text) {
  std::string simple;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (absl::ascii_isalnum(byte) || !absl::ascii_isascii(byte))
      simple += absl::ascii_tolower(byte);
  }
  return simple;
}

bool IsDigits(std::string_view text) { return !text.empty() && std::ranges::all_of(text, IsDigit); }

}  // namespace fabtrack::importing
