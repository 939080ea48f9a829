// A count with its noun, for messages.

#ifndef FABTRACK_CORE_BASE_COUNTED_H_
#define FABTRACK_CORE_BASE_COUNTED_H_

#include <cstdint>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"

namespace fabtrack {

// "1 row", "2 rows". The noun must have a regular plural.
inline std::string Counted(int64_t count, absl::string_view noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

}  // namespace fabtrack

#endif  // FABTRACK_CORE_BASE_COUNTED_H_
