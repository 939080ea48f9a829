// Lists the PMs that lie ahead, under any release rule. Each class's next PM has the window that
// the worklist gives it, and each later one counts from the start of the one before.
//
// A PM that a covering one would close in time is left out, and its class goes on from that one.

#ifndef FABTRACK_CORE_CALENDAR_OCCURRENCE_H_
#define FABTRACK_CORE_CALENDAR_OCCURRENCE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/calendar/situation.h"

namespace fabtrack::calendar {

inline constexpr size_t kMaxOccurrences = 500'000;
inline constexpr size_t kMaxOccurrencesOfSeries = 1'500;  // Later ones are left out.
inline constexpr Micros kMissedAfter = 8 * kHour;

// One PM on one entity.
struct Occurrence {
  // Such as "ETCH-01/A:wet-clean:8", where the last part is its number in its series (booking.h).
  std::string id;
  size_t entity = 0;    // An index in Situation::entities.
  size_t pm_class = 0;  // An index in the entity's series.
  int64_t number = 0;

  Micros earliest = 0;
  Micros due = 0;
  Micros latest = 0;
  Micros start = 0;
  Micros duration = 0;

  // The occurrence from whose start its window counts. That stands earlier in the list.
  std::optional<size_t> follows;
  bool is_next = false;  // It is its series' next PM, so what Series says of that applies to it.
  bool under_way = false;
  bool missed = false;  // Its booked start is kMissedAfter past. It is then pinned no longer.
  std::optional<Booking> booking;   // From the plan before.
  std::vector<std::string> covers;  // The classes whose PMs it makes needless.

  // These two are left to plan.h.
  bool planned = false;  // Its start is booked, and not only expected.
  std::string reason;

  bool pinned() const { return booking && !booking->pinned_by.empty(); }
};

// Returns the PMs under way, and all that may start before `until` and perhaps some later. Each
// starts as it is booked, or else as soon as it is due. Which PMs there are before some time does
// not depend on `until`. It returns RESOURCE_EXHAUSTED for more than kMaxOccurrences.
absl::StatusOr<std::vector<Occurrence>> ListOccurrences(const Situation& situation, Micros until);

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_OCCURRENCE_H_
