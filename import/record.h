// A row once it is understood, in the form in which it is sorted.

#ifndef FABTRACK_IMPORT_RECORD_H_
#define FABTRACK_IMPORT_RECORD_H_

#include <compare>
#include <cstdint>
#include <limits>
#include <string_view>

namespace fabtrack::importing {

// Where a row stands among all the files of an import.
struct Origin {
  auto operator<=>(const Origin&) const = default;

  int64_t file = 0;
  int64_t line = 0;
};

// Times are microseconds since 1970.
struct Record {
  // Values of `end`: of a transition, and of an interval that still lasts.
  static constexpr int64_t kNoInterval = std::numeric_limits<int64_t>::min();
  static constexpr int64_t kOpen = std::numeric_limits<int64_t>::max();

  // Its number in EntityNames.
  uint32_t entity = 0;
  int64_t start = 0;
  int64_t end = kNoInterval;
  Origin origin;
  // A serialised v1::Event with no entity and no time. Equal events have equal bytes.
  std::string_view event;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_RECORD_H_
