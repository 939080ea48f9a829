// A booking is the start that the calendar has planned for one PM. Bookings are all that a plan
// hands on to the next, which keeps them where it can, and they tell the worklist when to release.
//
// The PMs of one class on one entity form a series. They are numbered from 1 since tracking began,
// and a PM that is skipped or covered by another uses up its number.

#ifndef FABTRACK_CORE_CALENDAR_BOOKING_H_
#define FABTRACK_CORE_CALENDAR_BOOKING_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "core/base/time.h"
#include "core/e10/names.h"
#include "core/maintenance/review.h"

namespace fabtrack::calendar {

struct Booking {
  int64_t number = 0;
  Micros start = 0;
  std::string pinned_by;  // The planner who fixed the start, or empty if the calendar chose it.

  bool operator==(const Booking&) const = default;
};

struct BookedSeries {
  std::string entity;    // The name that it had before any rename.
  std::string pm_class;  // Empty if the program has no classes.
  // What Stint::since and the number of the next PM were. If older history is later added or
  // taken away, the bookings are numbered anew.
  Micros since = 0;
  int64_t next_number = 0;
  std::vector<Booking> bookings;  // By rising number.

  bool operator==(const BookedSeries&) const = default;
};

// The bookings of all series.
class Bookings {
 public:
  // Replaces those of the same entity and class. `now` is when they were made.
  void Put(BookedSeries series, Micros now);

  // Returns the series of the class with this index, as it stands by `standing`'s ledger: without
  // the PMs that are done. `first_name` is the entity's name before any rename.
  BookedSeries Of(const std::string& first_name, const maintenance::Standing& standing,
                  size_t pm_class) const;

  // Returns what Standing::planned_starts should be.
  std::vector<maintenance::PlannedStart> NextStarts(const std::string& first_name,
                                                    const maintenance::Standing& standing) const;

 private:
  struct Stored {
    // By how much the numbers must change to suit `present`, which is the series as it stands.
    int64_t ShiftFor(const BookedSeries& present) const;

    BookedSeries series;
    Micros made = 0;
  };

  e10::NameMap<e10::NameMap<Stored>> by_entity_;  // Then by class.
};

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_BOOKING_H_
