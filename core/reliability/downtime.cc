#include "core/reliability/downtime.h"

namespace fabtrack::reliability {

void DowntimeSum::Add(const FailureRecord& failure) {
  using enum e10::Substate;
  failures.push_back({failure.length, failure.open()});
  Micros rest = failure.length;
  const auto take = [&](e10::Substate substate) {
    const Micros time = failure.time_by_substate[e10::CodeOf(substate).digit];
    rest -= time;
    return ToHours(time);
  };
  supplier_wait_hours += take(kUdtSupplierDelay);
  nonsupplier_wait_hours += take(kUdtNonsupplierDelay);
  repair_hours += take(kEquipmentRepair);
  repair_hours += take(kNonequipmentRepair);
  other_hours += ToHours(rest);
}

}  // namespace fabtrack::reliability
