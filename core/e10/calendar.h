// Divides a period into buckets for a report: the shifts, days, weeks or months of a plant's wall
// clock.
//
// A bucket lasts until the next one starts, so buckets always add up to the whole period, and an
// 8-hour night shift has 7 or 9 hours when daylight saving time changes. A start that the clocks
// skip falls on the instant of the change, and one that they repeat on its first occurrence.

#ifndef FABTRACK_CORE_E10_CALENDAR_H_
#define FABTRACK_CORE_E10_CALENDAR_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/base/time.h"
#include "core/e10/shift.h"

namespace fabtrack::e10 {

inline constexpr size_t kMaxBuckets = 10'000;

enum class BucketSize : uint8_t { kShift, kDay, kWeek, kMonth };

struct Bucket {
  Period period;
  std::string label;  // "2024-03-04 Night", "2024-03-04", "2024-W10" or "2024-03".
};

// Returns the buckets in order, with the first and last cut at the edges of `period`. An empty
// period has none. Weeks start on Monday, as in ISO 8601.
//
// `shifts` is used only for BucketSize::kShift, which gives FAILED_PRECONDITION if there are none.
// More than kMaxBuckets buckets give INVALID_ARGUMENT.
absl::StatusOr<std::vector<Bucket>> Divide(Period period, BucketSize size, absl::TimeZone zone,
                                           const std::vector<Shift>& shifts);

// Returns the instant, `weeks` weeks before `time`, at which the wall clock showed the same time.
Micros WeeksBefore(Micros time, int weeks, absl::TimeZone zone);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_CALENDAR_H_
