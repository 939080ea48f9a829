// Lists users' names in a message, which stays short however many there are.

#ifndef FABTRACK_CORE_BASE_NAME_LIST_H_
#define FABTRACK_CORE_BASE_NAME_LIST_H_

#include <cstddef>
#include <set>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/base/text.h"

namespace fabtrack {

// Returns the first five names in quotes, as in `"a", "b", "c", "d", "e" and 2 more`.
inline std::string NameList(const std::set<std::string>& names) {
  constexpr size_t kShown = 5;
  std::string list;
  size_t shown = 0;
  for (const std::string& name : names) {
    if (shown == kShown) return absl::StrCat(list, " and ", names.size() - kShown, " more");
    absl::StrAppend(&list, shown++ == 0 ? "" : ", ", Quote(name));
  }
  return list;
}

}  // namespace fabtrack

#endif  // FABTRACK_CORE_BASE_NAME_LIST_H_
