// Judges how well past PMs kept to their windows. It goes by the history, so it also judges PMs
// that were imported and never in the worklist. The windows are those of the program as it is now.

#ifndef FABTRACK_CORE_CALENDAR_COMPLIANCE_H_
#define FABTRACK_CORE_CALENDAR_COMPLIANCE_H_

#include <cstdint>
#include <vector>

#include "absl/time/time.h"
#include "core/maintenance/ledger.h"

namespace fabtrack::calendar {

// The counts of one class, or a sum of those.
struct Compliance {
  int64_t early = 0;  // It started before its class's `early` allows.
  int64_t in_window = 0;
  int64_t late = 0;
  int64_t skipped = 0;  // A planner dismissed it.
  // The entity's first of its class, unless that was late even from when tracking began. It is not
  // known when it was due.
  int64_t unjudged = 0;

  // These two are of the PMs whose duration was given or could be learned beforehand.
  Micros planned = 0;
  Micros actual = 0;

  int64_t judged() const { return early + in_window + late + skipped; }
  Compliance& operator+=(const Compliance& other);
  bool operator==(const Compliance&) const = default;
};

// Adds the closings of one entity of `program` to `by_class`, which has an entry for each class. A
// class that another covered counts only if it was due by then or about to be.
void CountClosings(const maintenance::Program& program,
                   const std::vector<maintenance::Closing>& closings, absl::TimeZone zone,
                   std::vector<Compliance>& by_class);

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_COMPLIANCE_H_
