#include "core/base/text.h"

#include <algorithm>
#include <boost/locale/utf.hpp>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace fabtrack {
namespace {

// Whether valid UTF-8 has a character beyond ASCII that breaks a line, steers a terminal or
// reorders the text around it.
bool HasWideControl(absl::string_view text) {
  for (const char* next = text.begin(); next != text.end();) {
    const auto point = boost::locale::utf::utf_traits<char>::decode(next, text.end());
    if ((point >= 0x80 && point <= 0x9F) || (point >= 0x2028 && point <= 0x202E) ||
        (point >= 0x2066 && point <= 0x2069)) {
      return true;
    }
  }
  return false;
}

}  // namespace

bool IsValidUtf8(absl::string_view text) {
  namespace utf = boost::locale::utf;
  for (const char* next = text.begin(); next != text.end();) {
    const utf::code_point point = utf::utf_traits<char>::decode(next, text.end());
    if (point == utf::illegal || point == utf::incomplete) return false;
  }
  return true;
}

absl::Status CheckText(absl::string_view text, size_t max_bytes) {
  if (text.size() > max_bytes) {
    return absl::InvalidArgumentError(
        absl::StrCat("has ", text.size(), " bytes; the limit is ", max_bytes));
  }
  if (!IsValidUtf8(text)) {
    return absl::InvalidArgumentError(absl::StrCat(Quote(text), " is not valid UTF-8"));
  }
  if (std::find(text.begin(), text.end(), '\0') != text.end()) {
    return absl::InvalidArgumentError(absl::StrCat(Quote(text), " has a NUL character"));
  }
  return absl::OkStatus();
}

std::string Quote(absl::string_view text) {
  constexpr size_t kMaxBytes = 200;
  const absl::string_view shown = text.substr(0, kMaxBytes);
  const bool is_plain = IsValidUtf8(shown) && !HasWideControl(shown);
  return absl::StrCat("\"", is_plain ? absl::Utf8SafeCHexEscape(shown) : absl::CHexEscape(shown),
                      text.size() > kMaxBytes ? "...\"" : "\"");
}

absl::Status At(absl::string_view place, const absl::Status& status) {
  if (status.ok()) return status;
  return {status.code(), absl::StrCat(place, ": ", status.message())};
}

absl::Status Within(absl::string_view parent, const absl::Status& status) {
  return status.ok() ? status
                     : absl::Status(status.code(), absl::StrCat(parent, ".", status.message()));
}

absl::Status Demand(bool holds, absl::string_view field, absl::string_view remedy) {
  return holds ? absl::OkStatus() : absl::InvalidArgumentError(absl::StrCat(field, ": ", remedy));
}

absl::Status CheckCount(absl::string_view field, size_t count, size_t limit) {
  return Demand(count <= limit, field,
                absl::StrCat("has ", count, " entries; the limit is ", limit));
}

}  // namespace fabtrack
