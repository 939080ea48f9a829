#include "server/wire/plan.h"

#include <algorithm>
#include <cmath>

#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/definition.h"
#include "core/e10/names.h"
#include "server/wire/distribution.h"

namespace fabtrack::server {

absl::StatusOr<queueing::ToolSet> FromWire(const v1::ToolSetLoad& wire) {
  RETURN_IF_ERROR(At("name", CheckText(wire.name(), e10::kMaxNameBytes)));
  RETURN_IF_ERROR(CheckCount("modules", wire.modules_size(), e10::kMaxModules));
  queueing::ToolSet set = {wire.tools(), wire.arrivals_per_hour(),
                           wire.has_arrival_cv() ? wire.arrival_cv() : 1, wire.service_hours(),
                           wire.has_service_cv() ? wire.service_cv() : 1};
  for (const v1::ToolSetLoad::Pm& pm : wire.pm_classes()) {
    const double longest = pm.has_max_cycle_hours() ? pm.max_cycle_hours() : pm.cycle_hours();
    const double shortest =
        pm.min_cycle_hours() != 0 ? pm.min_cycle_hours() : longest / queueing::kMaxSplit;
    set.pm_classes.push_back({pm.name(), pm.cycle_hours(), pm.work_hours(), pm.setup_hours(),
                              pm.cv(), shortest, longest, pm.has_parts() ? pm.parts() : 1});
  }
  for (const v1::ToolSetLoad::Breakdown& each : wire.breakdowns()) {
    set.breakdowns.push_back(
        {each.name(), each.cycle_hours(), each.repair_hours(), each.has_cv() ? each.cv() : 1});
  }
  if (wire.has_operating_share()) set.operating_share = wire.operating_share();
  RETURN_IF_ERROR(Validate(set));
  return set;
}

void ToWire(const queueing::ToolSet& set, v1::ToolSetLoad& wire) {
  wire.set_tools(set.tools);
  wire.set_arrivals_per_hour(set.arrival_rate);
  wire.set_arrival_cv(set.arrival_cv);
  wire.set_service_hours(set.service_time);
  wire.set_service_cv(set.service_cv);
  if (set.operating_share != 1) wire.set_operating_share(set.operating_share);
  for (const queueing::PmClass& pm : set.pm_classes) {
    v1::ToolSetLoad::Pm& each = *wire.add_pm_classes();
    each.set_name(pm.name);
    each.set_cycle_hours(pm.cycle);
    each.set_work_hours(pm.work);
    each.set_setup_hours(pm.setup);
    each.set_cv(pm.cv);
    if (pm.max_cycle != pm.cycle) each.set_max_cycle_hours(pm.max_cycle);
    if (pm.parts != 1) each.set_parts(pm.parts);
  }
  for (const queueing::Breakdown& breakdown : set.breakdowns) {
    v1::ToolSetLoad::Breakdown& each = *wire.add_breakdowns();
    each.set_name(breakdown.name);
    each.set_cycle_hours(breakdown.cycle);
    each.set_repair_hours(breakdown.duration);
    each.set_cv(breakdown.cv);
  }
}

void ToWire(const queueing::ToolSet& set, const queueing::Cycles& cycles, v1::Plan& wire) {
  const queueing::Stops stops = StopsOf(set, cycles);
  const double availability = std::max(0.0, 1 - stops.down_share);
  if (const auto time = CycleTimeOf(set, stops)) wire.set_cycle_time_hours(*time);
  wire.set_availability(availability);
  if (availability > 0) wire.set_loading(LoadingOf(set, stops));
  if (stops.per_hour > 0) {
    wire.set_mean_down_hours(stops.down_share / stops.per_hour);
    wire.set_mean_up_hours(availability / stops.per_hour);
  }
  for (size_t i = 0; i < cycles.size(); ++i) {
    const queueing::PmClass& pm = set.pm_classes[i];
    const double parts = pm.cycle / cycles[i];
    v1::Plan::Pm& each = *wire.add_pm_classes();
    each.set_name(pm.name);
    each.set_cycle_hours(cycles[i]);
    each.set_duration_hours(pm.DurationAt(cycles[i]));
    each.set_parts(std::abs(parts - std::round(parts)) < 1e-9 ? std::round(parts) : parts);
  }
}

void ToWire(const queueing::TestedPlan& tested, v1::Plan& wire) {
  if (tested.cycle_time) *wire.mutable_calendar_check_hours() = ToWire(*tested.cycle_time);
  if (tested.saved_pct) *wire.mutable_saved_pct() = ToWire(*tested.saved_pct);
}

}  // namespace fabtrack::server
