// The fundamental quantities of SEMI E10, from which every metric is a ratio.

#ifndef FABTRACK_CORE_E10_QUANTITIES_H_
#define FABTRACK_CORE_E10_QUANTITIES_H_

#include <array>

#include "core/base/time.h"
#include "core/e10/totals.h"

namespace fabtrack::e10 {

// Hours and counts. docs/metrics.md defines each.
struct Quantities {
  double nonscheduled_hours = 0;
  double unscheduled_down_hours = 0;
  double scheduled_down_hours = 0;
  double engineering_hours = 0;
  double standby_hours = 0;
  double productive_hours = 0;
  double operations_hours = 0;
  double uptime_hours = 0;
  double total_hours = 0;
  double udt_supplier_delay_hours = 0;
  double uptime_failure_hours = 0;
  double productive_failure_hours = 0;
  double failures = 0;
  double uptime_failures = 0;
  double uptime_equipment_failures = 0;
  double productive_failures = 0;
  double productive_equipment_failures = 0;
  double uptime_cycles = 0;
  double productive_cycles = 0;
  double equipment_dependent_sdt_hours = 0;
  double equipment_dependent_udt_hours = 0;
  double equipment_dependent_operations_hours = 0;
  double supplier_dependent_sdt_hours = 0;
  double supplier_dependent_udt_hours = 0;
  double supplier_dependent_operations_hours = 0;
  double module_pm_hours = 0;
  double module_pm_events = 0;
  double module_equipment_repair_hours = 0;
  double module_nonequipment_repair_hours = 0;
  double module_equipment_repairs = 0;
  double module_nonequipment_repairs = 0;
  double module_down_hours = 0;
  double module_continuous_down_events = 0;
  double module_failures = 0;
  double impairment_hours = 0;
  double untracked_hours = 0;
};

struct NamedQuantity {
  const char* name;
  double Quantities::* value;
};

inline constexpr auto kQuantities = std::to_array<NamedQuantity>({
    {"nonscheduled_hours", &Quantities::nonscheduled_hours},
    {"unscheduled_down_hours", &Quantities::unscheduled_down_hours},
    {"scheduled_down_hours", &Quantities::scheduled_down_hours},
    {"engineering_hours", &Quantities::engineering_hours},
    {"standby_hours", &Quantities::standby_hours},
    {"productive_hours", &Quantities::productive_hours},
    {"operations_hours", &Quantities::operations_hours},
    {"uptime_hours", &Quantities::uptime_hours},
    {"total_hours", &Quantities::total_hours},
    {"udt_supplier_delay_hours", &Quantities::udt_supplier_delay_hours},
    {"uptime_failure_hours", &Quantities::uptime_failure_hours},
    {"productive_failure_hours", &Quantities::productive_failure_hours},
    {"failures", &Quantities::failures},
    {"uptime_failures", &Quantities::uptime_failures},
    {"uptime_equipment_failures", &Quantities::uptime_equipment_failures},
    {"productive_failures", &Quantities::productive_failures},
    {"productive_equipment_failures", &Quantities::productive_equipment_failures},
    {"uptime_cycles", &Quantities::uptime_cycles},
    {"productive_cycles", &Quantities::productive_cycles},
    {"equipment_dependent_sdt_hours", &Quantities::equipment_dependent_sdt_hours},
    {"equipment_dependent_udt_hours", &Quantities::equipment_dependent_udt_hours},
    {"equipment_dependent_operations_hours", &Quantities::equipment_dependent_operations_hours},
    {"supplier_dependent_sdt_hours", &Quantities::supplier_dependent_sdt_hours},
    {"supplier_dependent_udt_hours", &Quantities::supplier_dependent_udt_hours},
    {"supplier_dependent_operations_hours", &Quantities::supplier_dependent_operations_hours},
    {"module_pm_hours", &Quantities::module_pm_hours},
    {"module_pm_events", &Quantities::module_pm_events},
    {"module_equipment_repair_hours", &Quantities::module_equipment_repair_hours},
    {"module_nonequipment_repair_hours", &Quantities::module_nonequipment_repair_hours},
    {"module_equipment_repairs", &Quantities::module_equipment_repairs},
    {"module_nonequipment_repairs", &Quantities::module_nonequipment_repairs},
    {"module_down_hours", &Quantities::module_down_hours},
    {"module_continuous_down_events", &Quantities::module_continuous_down_events},
    {"module_failures", &Quantities::module_failures},
    {"impairment_hours", &Quantities::impairment_hours},
    {"untracked_hours", &Quantities::untracked_hours},
});

// `elapsed` is the length of the period that `totals` covers, tracked or not.
Quantities QuantitiesOf(const Totals& totals, Micros elapsed);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_QUANTITIES_H_
