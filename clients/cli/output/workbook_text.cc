#include "clients/cli/output/workbook_text.h"

#include <algorithm>
#include <boost/locale/utf.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"

namespace fabtrack::cli {
namespace {

namespace utf = boost::locale::utf;

// A cell holds 32,767 characters. This leaves room for one more escape and the dots.
constexpr size_t kMaxCellCharacters = 32'750;

// The closing "_" of an escape may come from the escape of the next character, so it is not asked
// for.
bool StartsLikeAnEscape(absl::string_view text) {
  return text.size() > 6 && absl::StartsWithIgnoreCase(text, "_x") &&
         std::ranges::all_of(text.substr(2, 4), absl::ascii_isxdigit);
}

bool XmlKeeps(utf::code_point point) {
  return point < 0x20 ? point == '\t' || point == '\n' : point != 0xFFFE && point != 0xFFFF;
}

}  // namespace

std::string WorkbookText(absl::string_view text) {
  std::string cell;
  for (size_t characters = 0; !text.empty();) {
    if (characters >= kMaxCellCharacters) return cell + "...";
    const char* next = text.begin();
    const utf::code_point point = utf::utf_traits<char>::decode(next, text.end());
    const bool is_valid = point != utf::illegal && point != utf::incomplete;
    const size_t length = is_valid ? next - text.begin() : 1;
    if (!is_valid) {
      cell += "\uFFFD";
      ++characters;
    } else if (XmlKeeps(point) && !StartsLikeAnEscape(text)) {
      cell.append(text.data(), length);
      characters += point > 0xFFFF ? 2 : 1;  // Spreadsheets count in UTF-16.
    } else {
      absl::StrAppendFormat(&cell, "_x%04X_", point);
      characters += 7;
    }
    text.remove_prefix(length);
  }
  return cell;
}

}  // namespace fabtrack::cli
