#include "core/e10/quantities.h"

namespace fabtrack::e10 {

Quantities QuantitiesOf(const Totals& totals, Micros elapsed) {
  using enum BasicState;
  using enum Substate;
  using enum Total;
  const auto count = [&](Total total) { return static_cast<double>(totals[total]); };

  // Times are summed as integers and turned into hours last, so each is rounded only once.
  const Micros uptime = totals.TimeIn(kPrd) + totals.TimeIn(kSby) + totals.TimeIn(kEng);
  const Micros operations = uptime + totals.TimeIn(kSdt) + totals.TimeIn(kUdt);
  const Micros total = operations + totals.TimeIn(kNst);
  const Micros equipment_sdt =
      totals[kPreventiveMaintenance] + totals[kSdtConsumableChange] + totals[kSetup];
  const Micros equipment_udt = totals[kEquipmentRepair] + totals[kUdtConsumableChange];
  const Micros supplier_sdt = equipment_sdt + totals[kSdtSupplierDelay];
  const Micros supplier_udt = equipment_udt + totals[kUdtSupplierDelay];

  return {
      .nonscheduled_hours = ToHours(totals.TimeIn(kNst)),
      .unscheduled_down_hours = ToHours(totals.TimeIn(kUdt)),
      .scheduled_down_hours = ToHours(totals.TimeIn(kSdt)),
      .engineering_hours = ToHours(totals.TimeIn(kEng)),
      .standby_hours = ToHours(totals.TimeIn(kSby)),
      .productive_hours = ToHours(totals.TimeIn(kPrd)),
      .operations_hours = ToHours(operations),
      .uptime_hours = ToHours(uptime),
      .total_hours = ToHours(total),
      .udt_supplier_delay_hours = ToHours(totals[kUdtSupplierDelay]),
      .uptime_failure_hours = ToHours(totals[kUptimeFailureTime]),
      .productive_failure_hours = ToHours(totals[kProductiveFailureTime]),
      .failures = count(kFailures),
      .uptime_failures = count(kUptimeFailures),
      .uptime_equipment_failures = count(kUptimeEquipmentFailures),
      .productive_failures = count(kProductiveFailures),
      .productive_equipment_failures = count(kProductiveEquipmentFailures),
      .uptime_cycles = count(kUptimeCycles),
      .productive_cycles = count(kProductiveCycles),
      .equipment_dependent_sdt_hours = ToHours(equipment_sdt),
      .equipment_dependent_udt_hours = ToHours(equipment_udt),
      .equipment_dependent_operations_hours = ToHours(uptime + equipment_sdt + equipment_udt),
      .supplier_dependent_sdt_hours = ToHours(supplier_sdt),
      .supplier_dependent_udt_hours = ToHours(supplier_udt),
      .supplier_dependent_operations_hours = ToHours(uptime + supplier_sdt + supplier_udt),
      .module_pm_hours = ToHours(totals[kModulePmTime]),
      .module_pm_events = count(kModulePmEvents),
      .module_equipment_repair_hours = ToHours(totals[kModuleEquipmentRepairTime]),
      .module_nonequipment_repair_hours = ToHours(totals[kModuleNonequipmentRepairTime]),
      .module_equipment_repairs = count(kModuleEquipmentRepairs),
      .module_nonequipment_repairs = count(kModuleNonequipmentRepairs),
      .module_down_hours = ToHours(totals[kModuleDownTime]),
      .module_continuous_down_events = count(kModuleContinuousDownEvents),
      .module_failures = count(kModuleFailures),
      .impairment_hours = ToHours(totals[kImpairmentTime]),
      .untracked_hours = ToHours(elapsed - total),
  };
}

}  // namespace fabtrack::e10
