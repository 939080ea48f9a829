// Collects the downtime of one or more entities, and splits the time of their failures into waiting
// and repair. A failure is an unbroken stay in unscheduled downtime (UDT). An outage is an unbroken
// stay in downtime of either kind, scheduled or not.

#ifndef FABTRACK_CORE_RELIABILITY_DOWNTIME_H_
#define FABTRACK_CORE_RELIABILITY_DOWNTIME_H_

#include <vector>

#include "core/reliability/durations.h"
#include "core/reliability/records.h"

namespace fabtrack::reliability {

struct DowntimeSum {
  std::vector<Spell> failures;
  std::vector<Spell> outages;

  // The failures' hours by substate. The four fields add up to the failures' whole length.
  double supplier_wait_hours = 0;
  double nonsupplier_wait_hours = 0;
  double repair_hours = 0;  // Both equipment-related and nonequipment-related repair.
  double other_hours = 0;

  void Add(const FailureRecord& failure);
  void Add(Spell outage) { outages.push_back(outage); }
};

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_DOWNTIME_H_
