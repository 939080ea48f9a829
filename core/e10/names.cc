#include "core/e10/names.h"

#include <algorithm>
#include <array>

#include "absl/hash/hash.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::e10 {

absl::Status CheckName(absl::string_view name) {
  if (name.empty()) return absl::InvalidArgumentError("a name is required");
  RETURN_IF_ERROR(CheckText(name, kMaxNameBytes));
  if (std::any_of(name.begin(), name.end(), absl::ascii_iscntrl)) {
    return absl::InvalidArgumentError(absl::StrCat(Quote(name), " has a control character"));
  }
  for (const absl::string_view part : absl::StrSplit(name, '/')) {
    if (part.empty() || part.front() == ' ' || part.back() == ' ') {
      return absl::InvalidArgumentError(absl::StrCat(
          Quote(name), " has an empty or space-padded part; write TOOL or TOOL/MODULE"));
    }
  }
  return absl::OkStatus();
}

bool NameLess(absl::string_view a, absl::string_view b) {
  return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end(), [](char x, char y) {
    return static_cast<unsigned char>(absl::ascii_tolower(x)) <
           static_cast<unsigned char>(absl::ascii_tolower(y));
  });
}

size_t NameHash::operator()(absl::string_view name) const {
  std::array<char, kMaxNameBytes> folded;
  const size_t size = std::min(name.size(), folded.size());
  std::transform(name.begin(), name.begin() + size, folded.begin(),
                 [](char c) { return absl::ascii_tolower(c); });
  return absl::HashOf(absl::string_view(folded.data(), size));
}

}  // namespace fabtrack::e10
