#include "core/base/text.h"

#include <algorithm>
#include <boost/locale/utf.hpp>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace fabtrack {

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
  return absl::StrCat(
      "\"", IsValidUtf8(shown) ? absl::Utf8SafeCHexEscape(shown) : absl::CHexEscape(shown),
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
