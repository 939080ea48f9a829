// Where the time of failures goes: waiting against repair.

#ifndef FABTRACK_CORE_RELIABILITY_DOWNTIME_H_
#define FABTRACK_CORE_RELIABILITY_DOWNTIME_H_

#include <vector>

#include "core/reliability/durations.h"
#include "core/reliability/records.h"

namespace fabtrack::reliability {

struct DowntimeSum {
  std::vector<Spell> failures;
  std::vector<Spell> outages;

  // These add up to the failures' hours.
  double supplier_wait_hours = 0;
  double nonsupplier_wait_hours = 0;
  double repair_hours = 0;
  double other_hours = 0;

  void Add(const FailureRecord& failure);
  void Add(Spell outage) { outages.push_back(outage); }
};

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_DOWNTIME_H_
