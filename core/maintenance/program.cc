#include "core/maintenance/program.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::maintenance {
namespace {

constexpr size_t kMaxNamedEntities = 10'000;
constexpr size_t kMaxShiftsOfClass = 100;
constexpr Micros kLongest = 36'500 * kDay;

absl::Status CheckLength(absl::string_view field, Micros length) {
  return Demand(length >= 0 && length <= kLongest, field, "give a time from 0 to 100 years");
}

absl::Status CheckNamesOfClass(const Program& program, size_t index) {
  const PmClass& pm = program.pm_classes[index];
  RETURN_IF_ERROR(CheckCount("was", pm.was.size(), kMaxFormerNames));
  for (const std::string& name : pm.was) {
    RETURN_IF_ERROR(At("was", e10::CheckName(name)));
    RETURN_IF_ERROR(Demand(!program.FindClass(name) && program.FindClassByAnyName(name) == index,
                           "was", absl::StrCat(Quote(name), " is in use for a class already")));
  }
  RETURN_IF_ERROR(CheckCount("covers", pm.covers.size(), kMaxPmClasses));
  for (const std::string& name : pm.covers) {
    RETURN_IF_ERROR(At("covers", e10::CheckName(name)));
    RETURN_IF_ERROR(Demand(program.FindClassByAnyName(name).value_or(index) != index, "covers",
                           absl::StrCat(Quote(name), " is no other class of this program")));
  }
  return absl::OkStatus();
}

absl::Status CheckDurations(const PmClass& pm) {
  RETURN_IF_ERROR(CheckLength("duration", pm.duration));
  RETURN_IF_ERROR(CheckLength("min_duration", pm.min_duration.value_or(0)));
  return Demand(pm.duration == 0 || pm.min_duration.value_or(0) <= pm.duration, "min_duration",
                "is longer than the duration");
}

// Whether the crew and the shifts exist, and suffice, depends on the rest of the plant.
absl::Status CheckStaffing(const PmClass& pm) {
  if (pm.crew.empty()) {
    RETURN_IF_ERROR(Demand(pm.technicians == 0, "crew", "name the crew of the technicians"));
  } else {
    RETURN_IF_ERROR(At("crew", e10::CheckName(pm.crew)));
    RETURN_IF_ERROR(Demand(pm.technicians >= 1, "technicians", "give 1 or more"));
  }
  RETURN_IF_ERROR(CheckCount("shifts", pm.shifts.size(), kMaxShiftsOfClass));
  for (const std::string& name : pm.shifts) RETURN_IF_ERROR(At("shifts", e10::CheckName(name)));
  return CheckLength("early", pm.early);
}

absl::Status CheckRepairRule(const RepairRule& rule) {
  RETURN_IF_ERROR(CheckCount("substates", rule.substates.size(), kMaxRepairTerms));
  for (const e10::StateCode code : rule.substates) {
    RETURN_IF_ERROR(Demand(code.basic == e10::BasicState::kUdt, "substates",
                           "give states of UDT, such as 5300; a PM renews by its class"));
  }
  RETURN_IF_ERROR(CheckCount("reasons", rule.reasons.size(), kMaxRepairTerms));
  for (const std::string& reason : rule.reasons) {
    RETURN_IF_ERROR(Demand(!reason.empty(), "reasons", "one is empty"));
    RETURN_IF_ERROR(At("reasons", CheckText(reason, e10::kMaxNameBytes)));
  }
  return CheckLength("min_duration", rule.min_duration);
}

absl::Status CheckClasses(const Program& program) {
  RETURN_IF_ERROR(CheckCount("pm_classes", program.pm_classes.size(), kMaxPmClasses));
  for (size_t i = 0; i < program.pm_classes.size(); ++i) {
    const PmClass& pm = program.pm_classes[i];
    const std::string path = absl::StrCat("pm_classes[", i, "]");
    RETURN_IF_ERROR(At(path + ".name", e10::CheckName(pm.name)));
    RETURN_IF_ERROR(Demand(program.FindClass(pm.name) == i, path + ".name", "is given twice"));
    RETURN_IF_ERROR(CheckLength(path + ".calendar_time", pm.calendar_time));
    RETURN_IF_ERROR(CheckLength(path + ".productive_time", pm.productive_time));
    RETURN_IF_ERROR(CheckLength(path + ".grace", pm.grace));
    RETURN_IF_ERROR(Demand(pm.cycles >= 0, path + ".cycles", "is negative"));
    RETURN_IF_ERROR(Demand(pm.parts >= 1, path + ".parts", "give 1 or more"));
    RETURN_IF_ERROR(Within(path, CheckNamesOfClass(program, i)));
    RETURN_IF_ERROR(Within(path, CheckDurations(pm)));
    RETURN_IF_ERROR(Within(path, CheckStaffing(pm)));
    RETURN_IF_ERROR(Demand(pm.calendar_time > 0 || pm.productive_time > 0 || pm.cycles > 0 ||
                               (pm.renews && program.health),
                           path, "give a calendar_time, productive_time or cycles"));
  }
  return absl::OkStatus();
}

absl::Status CheckMembers(const Program& program) {
  RETURN_IF_ERROR(Demand(!program.entities.empty() || !program.tool_set.empty(), "tool_set",
                         "give a tool_set or entities"));
  RETURN_IF_ERROR(At("tool_set", CheckText(program.tool_set, e10::kMaxNameBytes)));
  RETURN_IF_ERROR(Demand(program.modules.empty() || !program.tool_set.empty(), "modules",
                         "needs a tool_set; name single modules in entities, as TOOL/MODULE"));
  RETURN_IF_ERROR(CheckCount("entities", program.entities.size(), kMaxNamedEntities));
  RETURN_IF_ERROR(CheckCount("modules", program.modules.size(), e10::kMaxModules));
  for (const std::string& name : program.entities) {
    RETURN_IF_ERROR(At("entities", e10::CheckName(name)));
  }
  for (const std::string& name : program.modules) {
    RETURN_IF_ERROR(At("modules", e10::CheckName(name)));
    RETURN_IF_ERROR(Demand(!absl::StrContains(name, '/'), "modules", "leave out the tool's name"));
  }
  return absl::OkStatus();
}

absl::Status Clash(const char* field, const std::string& name, const Program& other) {
  return absl::InvalidArgumentError(absl::StrCat(field, ": ", Quote(name), " is in program ",
                                                 Quote(other.name), " too; retire or change that"));
}

// Returns "A" for "CT1/A", and "" for "CT1".
absl::string_view ModuleNameOf(absl::string_view entity) {
  return entity.substr(std::min(entity.size(), e10::ToolNameOf(entity).size() + 1));
}

}  // namespace

std::optional<size_t> Program::FindClass(absl::string_view pm_class) const {
  for (size_t i = 0; i < pm_classes.size(); ++i) {
    if (absl::EqualsIgnoreCase(pm_classes[i].name, pm_class)) return i;
  }
  return std::nullopt;
}

std::optional<size_t> Program::FindClassByAnyName(absl::string_view pm_class) const {
  if (const std::optional<size_t> present = FindClass(pm_class)) return present;
  const auto matches = [&](const auto& former) { return absl::EqualsIgnoreCase(former, pm_class); };
  for (size_t i = 0; i < pm_classes.size(); ++i) {
    if (absl::c_any_of(pm_classes[i].was, matches)) return i;
  }
  return std::nullopt;
}

size_t Program::HealthClass() const {
  const auto renewing = absl::c_find_if(pm_classes, std::mem_fn(&PmClass::renews));
  return renewing == pm_classes.end() ? 0 : renewing - pm_classes.begin();
}

const Program& NoProgram() {
  static const Program& none = *new Program;
  return none;
}

absl::Status Validate(const HealthRule& rule) {
  const health::Costs& costs = rule.costs;
  RETURN_IF_ERROR(
      Demand(costs.pm > 0 && health::IsUsable(costs.pm), "pm_cost", "give a number above 0"));
  RETURN_IF_ERROR(Demand(costs.breakdown > costs.pm && health::IsUsable(costs.breakdown),
                         "breakdown_cost", "must be more than the PM's cost"));
  RETURN_IF_ERROR(Demand(rule.period >= kSecond && rule.period <= kLongest, "period",
                         "give a time from 1s to 100 years"));
  RETURN_IF_ERROR(Demand(rule.window >= 1 && rule.window <= kMaxWindow, "window",
                         absl::StrCat("give 1 to ", kMaxWindow, " readings")));
  RETURN_IF_ERROR(CheckLength("grace", rule.grace));
  RETURN_IF_ERROR(CheckLength("lead_time", rule.lead_time));
  RETURN_IF_ERROR(Demand(rule.LeadPeriods() <= kMaxLeadPeriods, "lead_time",
                         absl::StrCat("give at most ", kMaxLeadPeriods, " periods")));
  RETURN_IF_ERROR(Demand(rule.alarm_below >= 0 && rule.alarm_below <= 100, "alarm_below",
                         "give a score from 0 to 100"));
  RETURN_IF_ERROR(CheckCount("limits: the list of recipes", rule.limits.size(), kMaxRecipes));
  for (const auto& [recipe, sensors] : rule.limits) {
    RETURN_IF_ERROR(CheckCount("limits: a recipe", sensors.size(), health::kMaxSensors));
  }
  return absl::OkStatus();
}

absl::Status Validate(const Program& program) {
  RETURN_IF_ERROR(At("name", e10::CheckName(program.name)));
  if (program.retired) return absl::OkStatus();
  RETURN_IF_ERROR(CheckMembers(program));
  RETURN_IF_ERROR(CheckClasses(program));
  RETURN_IF_ERROR(Demand(program.health || !program.pm_classes.empty(), "pm_classes",
                         "give pm_classes, health or both"));
  if (program.health) {
    RETURN_IF_ERROR(Within("health", Validate(*program.health)));
    RETURN_IF_ERROR(Demand(program.pm_classes.empty() ||
                               absl::c_any_of(program.pm_classes, std::mem_fn(&PmClass::renews)),
                           "pm_classes",
                           "mark one as `renews`, since the health rule needs a PM to ask for"));
  }
  RETURN_IF_ERROR(Demand(program.release.max_wip >= 0, "max_wip", "is negative"));
  const int64_t least_limit = DefaultToolLimit(program.release.rule);
  RETURN_IF_ERROR(
      Demand(program.release.max_tools_in_pm >= least_limit, "max_tools_in_pm", "give 1 or more"));
  RETURN_IF_ERROR(Demand(program.horizon >= kDay && program.horizon <= kLongestHorizon, "horizon",
                         "give a time from a day to 8 weeks"));
  RETURN_IF_ERROR(CheckCount("renewed_by", program.renewed_by.size(), kMaxRepairRules));
  for (size_t i = 0; i < program.renewed_by.size(); ++i) {
    RETURN_IF_ERROR(
        Within(absl::StrCat("renewed_by[", i, "]"), CheckRepairRule(program.renewed_by[i])));
  }
  RETURN_IF_ERROR(CheckLength("notice", program.notice));
  return CheckLength("stale_after", program.stale_after);
}

std::vector<std::string> DoubtsAbout(const Program& program, const Program* before) {
  std::vector<std::string> doubts;
  const std::string about = absl::StrCat("program ", program.name, ": ");
  constexpr int64_t kMonthsInYear = 12;
  const PmClass* added = nullptr;
  for (const PmClass& pm : program.pm_classes) {
    if (pm.calendar_time > 0 && pm.calendar_time < kHour) {
      doubts.push_back(absl::StrCat(about, pm.name, " is due every ",
                                    absl::FormatDuration(absl::Microseconds(pm.calendar_time)),
                                    "; m means minutes, and months are written as in 3mo"));
    }
    if (pm.grace > 0 && pm.grace <= kMonthsInYear * kMinute && pm.calendar_time >= kMonth) {
      doubts.push_back(absl::StrCat(about, pm.name, " has a grace of only ",
                                    absl::FormatDuration(absl::Microseconds(pm.grace)),
                                    "; m means minutes"));
    }
    if (pm.parts > kMostPartsWithoutDuration && pm.duration == 0 && !pm.min_duration) {
      doubts.push_back(absl::StrCat(about, pm.name,
                                    " is in parts, so give the `duration` of one; beside the whole "
                                    "PMs of the past, it may seem too short to count"));
    }
    if (before != nullptr && pm.was.empty() && !before->FindClass(pm.name)) added = &pm;
  }
  const ReleaseRule rule = program.release.rule;
  if (program.release.max_tools_in_pm != 1 && rule != ReleaseRule::kAvailability &&
      rule != ReleaseRule::kScheduled) {
    doubts.push_back(
        about + "max_tools_in_pm has no effect without `release: availability` or `scheduled`");
  }
  const auto has_shifts = [](const PmClass& pm) { return !pm.shifts.empty(); };
  if (rule != ReleaseRule::kScheduled && absl::c_any_of(program.pm_classes, has_shifts)) {
    doubts.push_back(about + "a class's shifts have no effect without `release: scheduled`");
  }
  if (added == nullptr) return doubts;
  for (const PmClass& old : before->pm_classes) {
    if (program.FindClassByAnyName(old.name)) continue;
    doubts.push_back(absl::StrCat(about, "the class ", old.name, " is gone and ", added->name,
                                  " is new; if it was renamed, give it `was: ", old.name,
                                  "`, or the dates of its past PMs do not count"));
  }
  return doubts;
}

absl::Status CheckApart(const Program& program, const Program& other) {
  const e10::Aliases none;
  Claims claims(none);
  RETURN_IF_ERROR(claims.Add(other));
  return claims.Add(program);
}

absl::Status Claims::Add(const Program& program) {
  absl::Status status;
  const auto claim = [&](const Program*& owner, const char* field, const std::string& name) {
    if (owner == nullptr) owner = &program;
    if (owner != &program && status.ok()) status = Clash(field, name, *owner);
  };
  for (const std::string& name : program.entities) {
    claim(by_entity_[aliases_->Resolve(name)], "entities", name);
  }
  if (program.tool_set.empty()) return status;
  auto& by_module = by_tool_set_[program.tool_set];
  if (program.modules.empty()) claim(by_module[""], "tool_set", program.tool_set);
  for (const std::string& module : program.modules) claim(by_module[module], "modules", module);
  return status;
}

Coverage::Coverage(absl::Span<const Program* const> programs) : Coverage(programs, {}) {}

Coverage::Coverage(absl::Span<const Program* const> programs, e10::Aliases aliases)
    : aliases_(std::move(aliases)) {
  e10::NameMap<const Program*> by_former_name;
  e10::NameMap<const Program*> by_stray;
  for (const Program* each : programs) {
    const Program& program = *each;
    for (const std::string& entity : program.entities) {
      const std::optional<std::string> renamed = aliases_.FollowRenames(entity);
      if (!renamed) {
        by_stray[aliases_.Resolve(entity)] = &program;
      } else {
        (e10::NameEqual()(*renamed, entity) ? by_entity_ : by_former_name)[*renamed] = &program;
      }
    }
    if (program.tool_set.empty()) continue;
    auto& by_module = by_tool_set_[program.tool_set];
    if (program.modules.empty()) by_module[""] = &program;
    for (const std::string& module : program.modules) by_module[module] = &program;
  }
  by_entity_.merge(by_former_name);
  by_entity_.merge(by_stray);
}

const Program* Coverage::ProgramOf(const e10::Tool& tool, e10::PartId part, Micros now) const {
  const absl::string_view name = tool.names[part];
  if (const auto named = by_entity_.find(name); named != by_entity_.end()) return named->second;
  const e10::Layout& layout = tool.LayoutAt(now);
  const auto set = by_tool_set_.find(layout.definition.tool_set);
  if (set == by_tool_set_.end() || layout.RoleOf(part) == e10::Role::kUndeclared) return nullptr;
  const e10::NameMap<const Program*>& by_module = set->second;
  if (const auto own = by_module.find(ModuleNameOf(name)); own != by_module.end()) {
    return own->second;
  }
  if (part == e10::kWholeTool || tool.corrected == 0) return nullptr;
  for (const std::string& former : aliases_.FormerNames(name)) {
    const auto found = by_module.find(ModuleNameOf(former));
    if (found != by_module.end() && !found->first.empty()) return found->second;
  }
  return nullptr;
}

}  // namespace fabtrack::maintenance
