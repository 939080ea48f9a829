#include "core/queueing/model.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::queueing {
namespace {

absl::Status CheckAbove(absl::string_view field, double value) {
  return Demand(value >= 1e-9 && value <= 1e9, field,
                "give a number above 0, and at most a billion");
}

absl::Status CheckFrom(absl::string_view field, double value) {
  return Demand(value >= 0 && value <= 1e9, field, "give a number from 0 to a billion");
}

absl::Status CheckCv(absl::string_view field, double value) {
  return Demand(value >= 0 && value <= 10, field, "give a coefficient of variation from 0 to 10");
}

absl::Status CheckClass(const PmClass& pm) {
  RETURN_IF_ERROR(Demand(!pm.name.empty(), "name", "a name is required"));
  RETURN_IF_ERROR(At("name", CheckText(pm.name, 200)));
  RETURN_IF_ERROR(CheckAbove("cycle_hours", pm.cycle));
  RETURN_IF_ERROR(CheckAbove("work_hours", pm.work == 0 ? pm.setup : pm.work));
  RETURN_IF_ERROR(CheckFrom("setup_hours", pm.setup));
  RETURN_IF_ERROR(CheckCv("cv", pm.cv));
  RETURN_IF_ERROR(Demand(pm.parts >= 1 && pm.parts <= kMaxSplit, "parts",
                         absl::StrCat("give 1 to ", kMaxSplit)));
  RETURN_IF_ERROR(CheckAbove("max_cycle_hours", pm.max_cycle));
  RETURN_IF_ERROR(CheckAbove("min_cycle_hours", pm.min_cycle));
  return Demand(
      pm.min_cycle <= pm.max_cycle, "min_cycle_hours",
      absl::StrCat(pm.min_cycle, " is above the longest cycle, ", pm.max_cycle,
                   "; lower it, or raise max_cycle_hours, which is cycle_hours by default"));
}

absl::Status CheckBreakdown(const Breakdown& breakdown) {
  RETURN_IF_ERROR(At("name", CheckText(breakdown.name, 200)));
  RETURN_IF_ERROR(CheckAbove("cycle_hours", breakdown.cycle));
  RETURN_IF_ERROR(CheckFrom("repair_hours", breakdown.duration));
  return CheckCv("cv", breakdown.cv);
}

}  // namespace

double PmClass::FewestParts() const { return std::max(1.0, std::ceil((cycle / max_cycle) - 1e-9)); }

double PmClass::MostParts() const { return std::floor((cycle / min_cycle) + 1e-9); }

std::vector<double> TodaysCycles(const ToolSet& set) {
  std::vector<double> cycles;
  for (const PmClass& pm : set.pm_classes) cycles.push_back(pm.cycle / pm.parts);
  return cycles;
}

absl::Status Validate(const ToolSet& set) {
  RETURN_IF_ERROR(Demand(set.tools >= 1 && set.tools <= kMaxTools, "tools",
                         absl::StrCat("give 1 to ", kMaxTools)));
  RETURN_IF_ERROR(CheckAbove("arrivals_per_hour", set.arrival_rate));
  RETURN_IF_ERROR(CheckCv("arrival_cv", set.arrival_cv));
  RETURN_IF_ERROR(CheckAbove("service_hours", set.service_time));
  RETURN_IF_ERROR(CheckCv("service_cv", set.service_cv));
  RETURN_IF_ERROR(Demand(set.operating_share >= 0.001 && set.operating_share <= 1,
                         "operating_share", "give a share from 0.001 to 1"));
  RETURN_IF_ERROR(CheckCount("pm_classes", set.pm_classes.size(), kMaxClasses));
  RETURN_IF_ERROR(CheckCount("breakdowns", set.breakdowns.size(), kMaxClasses));
  std::set<std::string> names;
  for (size_t i = 0; i < set.pm_classes.size(); ++i) {
    const std::string path = absl::StrCat("pm_classes[", i, "]");
    RETURN_IF_ERROR(Within(path, CheckClass(set.pm_classes[i])));
    RETURN_IF_ERROR(Demand(names.insert(absl::AsciiStrToLower(set.pm_classes[i].name)).second,
                           path + ".name", "is given twice"));
  }
  for (size_t i = 0; i < set.breakdowns.size(); ++i) {
    RETURN_IF_ERROR(Within(absl::StrCat("breakdowns[", i, "]"), CheckBreakdown(set.breakdowns[i])));
  }
  return absl::OkStatus();
}

Stops StopsOf(const ToolSet& set, absl::Span<const double> cycles) {
  Stops stops;
  for (const Breakdown& each : set.breakdowns) stops.Add(each.cycle, each.duration, each.cv);
  for (size_t i = 0; i < cycles.size(); ++i) {
    stops.Add(cycles[i], set.pm_classes[i].DurationAt(cycles[i]), set.pm_classes[i].cv);
  }
  return stops;
}

double LoadingOf(const ToolSet& set, const Stops& stops) {
  if (stops.down_share >= 1) return HUGE_VAL;
  return set.arrival_rate * set.service_time / (set.tools * (1 - stops.down_share));
}

std::optional<double> CycleTimeOf(const ToolSet& set, const Stops& stops) {
  const double loading = LoadingOf(set, stops);
  if (loading >= 1) return std::nullopt;
  const double effective_service = set.service_time / (1 - stops.down_share);
  const double from_stops =
      stops.squares / effective_service;  // The paper's (1 + CR²) A (1 - A) mR μ.
  const double from_jobs = (set.arrival_cv * set.arrival_cv) + (set.service_cv * set.service_cv);
  const double waiting =
      IsExact(set) ? (loading * from_jobs) + from_stops
                   : (from_jobs + from_stops) *
                         std::pow(loading, std::sqrt((2.0 * set.tools) + 2) - 1) / set.tools;
  return effective_service * (1 + (waiting / (2 * (1 - loading))));
}

}  // namespace fabtrack::queueing
