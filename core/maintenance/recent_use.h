// Measures how much an entity has been used lately, to forecast when a PM will come due by
// productive time or by cycles.

#ifndef FABTRACK_CORE_MAINTENANCE_RECENT_USE_H_
#define FABTRACK_CORE_MAINTENANCE_RECENT_USE_H_

#include <array>
#include <cstdint>

#include "core/base/time.h"

namespace fabtrack::maintenance {

// So much productive time and so many cycles in `span` of calendar time.
struct UseRate {
  Micros span = 0;
  Micros productive = 0;
  int64_t cycles = 0;
};

// "Lately" is today and the seven days before it, in UTC, so that weekends have their share. If the
// entity was idle for a week or more and has been taken into use again, the idle time is left out.
// Calls must come in order of time.
class RecentUse {
 public:
  // Notes when tracking began. Call it first.
  void Start(Micros time) { since_ = last_use_ = time; }

  void AddProductive(Period period);
  void AddCycles(Micros time, int64_t count);

  UseRate RateAt(Micros now) const;

 private:
  static constexpr int64_t kDays = 8;

  struct Day {
    int64_t number = 0;
    Micros productive = 0;
    int64_t cycles = 0;
  };

  void NoteUse(Period period);
  Day& DayOf(Micros time);

  std::array<Day, kDays> days_ = {};  // By the remainder of their numbers.
  Micros since_ = kEndOfTime;         // No earlier time counts.
  Micros last_use_ = kEndOfTime;
  bool was_idle_ = false;  // Whether `since_` is the end of an idle week.
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_RECENT_USE_H_
