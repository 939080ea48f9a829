// The compact form in which an import holds a parsed row while it sorts the rows of all its files.

#ifndef FABTRACK_IMPORT_RECORD_H_
#define FABTRACK_IMPORT_RECORD_H_

#include <compare>
#include <cstdint>
#include <limits>
#include <string_view>

namespace fabtrack::importing {

// Where a row came from. Origins compare in the order in which the rows were read.
struct Origin {
  auto operator<=>(const Origin&) const = default;

  // The file's index among the files of the import, counted from 0.
  int64_t file = 0;
  // The line of a text file, or the row of a sheet, counted from 1. It is 0 for what the map says.
  int64_t line = 0;
};

// A transition, which says only when something happened, or an interval, which also has an end.
// Times are microseconds since 1970 in UTC.
struct Record {
  // The `end` of a transition.
  static constexpr int64_t kNoInterval = std::numeric_limits<int64_t>::min();

  // The `end` of an interval that still lasts.
  static constexpr int64_t kOpen = std::numeric_limits<int64_t>::max();

  // The `end` of a row that sets or clears an alarm. Its `event` is what PackAlarm gives.
  static constexpr int64_t kAlarmSet = kNoInterval + 1;
  static constexpr int64_t kAlarmClear = kNoInterval + 2;

  // The `end` of a record that is no row, and says only that the log covers its entity.
  static constexpr int64_t kCovered = kNoInterval + 3;

  bool is_alarm() const { return end == kAlarmSet || end == kAlarmClear; }

  // The number that EntityNames gave the entity.
  uint32_t entity = 0;
  int64_t start = 0;
  int64_t end = kNoInterval;
  Origin origin;
  // A serialised v1::Event with no entity and no time. Equal events have equal bytes. The record
  // does not own the bytes.
  std::string_view event;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_RECORD_H_
