// The fundamental quantities of SEMI E10: the hours and counts of one entity over one period. Every
// metric (metrics.h) is a ratio of them, and unlike metrics they can be added across entities and
// periods. docs/metrics.md defines each.
//
// SDT and UDT are scheduled and unscheduled downtime, and PM is preventive maintenance. A failure
// is an unbroken stay in UDT. It counts in the period in which it starts, but its hours are cut at
// the period's edges.

#ifndef FABTRACK_CORE_E10_QUANTITIES_H_
#define FABTRACK_CORE_E10_QUANTITIES_H_

#include <array>

#include "core/base/time.h"
#include "core/e10/totals.h"

namespace fabtrack::e10 {

// Counts are whole numbers. They are held as doubles so that a formula can name any field alike.
struct Quantities {
  double nonscheduled_hours = 0;
  double unscheduled_down_hours = 0;
  double scheduled_down_hours = 0;
  double engineering_hours = 0;
  double standby_hours = 0;
  double productive_hours = 0;
  double operations_hours = 0;  // Uptime, SDT and UDT.
  double uptime_hours = 0;      // Productive, standby and engineering time.
  double total_hours = 0;       // Operations time and nonscheduled time.
  double udt_supplier_delay_hours = 0;
  double uptime_failure_hours = 0;      // The length of the failures that `uptime_failures` counts.
  double productive_failure_hours = 0;  // Likewise for `productive_failures`.
  // An uptime failure interrupted uptime or an attempt to enter it, and a productive failure did so
  // to productive time. An equipment failure includes an equipment-related repair.
  double failures = 0;
  double uptime_failures = 0;
  double uptime_equipment_failures = 0;
  double productive_failures = 0;
  double productive_equipment_failures = 0;
  double uptime_cycles = 0;
  double productive_cycles = 0;
  // Equipment-dependent downtime is PM, setup, equipment-related repair and changes of consumables.
  // Supplier-dependent downtime adds the waits for the supplier. The operations hours of each kind
  // are uptime plus that downtime.
  double equipment_dependent_sdt_hours = 0;
  double equipment_dependent_udt_hours = 0;
  double equipment_dependent_operations_hours = 0;
  double supplier_dependent_sdt_hours = 0;
  double supplier_dependent_udt_hours = 0;
  double supplier_dependent_operations_hours = 0;
  // The `module_` quantities are summed over the entity's members: the modules of a process set or
  // cluster tool, or else the entity itself. Two modules that are down for an hour make two hours.
  double module_pm_hours = 0;
  double module_pm_events = 0;
  double module_equipment_repair_hours = 0;
  double module_nonequipment_repair_hours = 0;
  double module_equipment_repairs = 0;
  double module_nonequipment_repairs = 0;
  double module_down_hours = 0;
  double module_continuous_down_events = 0;
  double module_failures = 0;
  double impairment_hours = 0;  // The time in which at least one member was in UDT.
  double untracked_hours = 0;   // The time with no known state, which is outside `total_hours`.
};

struct NamedQuantity {
  const char* name;
  double Quantities::* value;
};

// Every field of Quantities with its name, for code that handles them all in a loop.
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

// Turns an entity's exact totals into quantities. `elapsed` is the length of the period that
// `totals` covers, including any time with no known state.
Quantities QuantitiesOf(const Totals& totals, Micros elapsed);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_QUANTITIES_H_
