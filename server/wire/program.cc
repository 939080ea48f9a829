#include "server/wire/program.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "proto/support/enum_table.h"

namespace fabtrack::server {
namespace {

constexpr auto kCostRules = MakeEnumTable<health::CostRule, v1::CostRule>({
    {health::CostRule::kCycle, v1::COST_RULE_CYCLE},
    {health::CostRule::kRemaining, v1::COST_RULE_REMAINING},
});

constexpr auto kMethods = MakeEnumTable<health::Method, v1::HealthMethod>({
    {health::Method::kNone, v1::HEALTH_METHOD_UNSPECIFIED},
    {health::Method::kFixedAge, v1::HEALTH_METHOD_FIXED_AGE},
    {health::Method::kChain, v1::HEALTH_METHOD_CHAIN},
    {health::Method::kWear, v1::HEALTH_METHOD_WEAR},
});

constexpr auto kReleaseRules = MakeEnumTable<maintenance::ReleaseRule, v1::ReleaseRule>({
    {maintenance::ReleaseRule::kAge, v1::RELEASE_RULE_AGE},
    {maintenance::ReleaseRule::kAvailability, v1::RELEASE_RULE_AVAILABILITY},
    {maintenance::ReleaseRule::kBuffer, v1::RELEASE_RULE_BUFFER},
    {maintenance::ReleaseRule::kScheduled, v1::RELEASE_RULE_SCHEDULED},
});

absl::Status ReadLimit(const v1::SensorLimit& wire, health::Limits& limits) {
  RETURN_IF_ERROR(Demand(!wire.sensor().empty(), "sensor", "a name is required"));
  RETURN_IF_ERROR(At("sensor", CheckText(wire.sensor(), e10::kMaxNameBytes)));
  RETURN_IF_ERROR(At("recipe", CheckText(wire.recipe(), e10::kMaxNameBytes)));
  RETURN_IF_ERROR(Demand(wire.has_target() && health::IsUsable(wire.target()), "target",
                         "a finite number is required"));
  RETURN_IF_ERROR(Demand(wire.half_width() > 0 && health::IsUsable(wire.half_width()), "half_width",
                         "give a number above 0"));
  const health::Limit limit = {wire.target(), wire.half_width()};
  return Demand(limits[wire.recipe()].emplace(wire.sensor(), limit).second, "sensor",
                "has a limit already, for the same recipe");
}

absl::Status ReadHealthRule(const v1::HealthRule& wire, maintenance::HealthRule& rule) {
  rule.costs = {wire.pm_cost(), wire.breakdown_cost()};
  ASSIGN_OR_RETURN(rule.costs.rule, FromWire(wire.rule()));
  ReadLength(wire.has_period(), wire.period(), rule.period);
  ReadLength(wire.has_grace(), wire.grace(), rule.grace);
  ReadLength(wire.has_lead_time(), wire.lead_time(), rule.lead_time);
  ASSIGN_OR_RETURN(rule.pinned, FromWire(wire.method()));
  if (wire.window() != 0) rule.window = wire.window();
  if (wire.has_alarm_below()) rule.alarm_below = wire.alarm_below();
  ASSIGN_OR_RETURN(rule.limits, FromWire(wire.limits()));
  return absl::OkStatus();
}

absl::Status ReadRepairRule(const v1::RepairRule& wire, maintenance::RepairRule& rule) {
  for (const std::string& text : wire.substates()) {
    const std::optional<e10::StateCode> code = e10::ParseState(text);
    if (!code) {
      return absl::InvalidArgumentError(
          absl::StrCat("substates: ", Quote(text), " is no state; give a code such as 5300"));
    }
    rule.substates.push_back(*code);
  }
  rule.reasons.assign(wire.reasons().begin(), wire.reasons().end());
  ReadLength(wire.has_min_duration(), wire.min_duration(), rule.min_duration);
  return Demand(!rule.substates.empty() || !rule.reasons.empty() || wire.has_min_duration(),
                "substates", "give substates, reasons or a min_duration");
}

void WriteRepairRule(const maintenance::RepairRule& rule, v1::RepairRule& wire) {
  for (const e10::StateCode code : rule.substates) wire.add_substates(e10::ToString(code));
  wire.mutable_reasons()->Add(rule.reasons.begin(), rule.reasons.end());
  *wire.mutable_min_duration() = ToDuration(rule.min_duration);
}

absl::Status ReadProgram(const v1::PmProgram& wire, maintenance::Program& program) {
  program = {.name = wire.name(), .retired = wire.retired()};
  if (program.retired) return Validate(program);
  program.entities.assign(wire.entities().begin(), wire.entities().end());
  program.tool_set = wire.tool_set();
  program.modules.assign(wire.modules().begin(), wire.modules().end());
  for (const v1::PmClass& each : wire.pm_classes()) {
    maintenance::PmClass& pm = program.pm_classes.emplace_back(maintenance::PmClass{
        .name = each.name(), .cycles = each.cycles(), .renews = each.renews()});
    ReadLength(each.has_calendar_time(), each.calendar_time(), pm.calendar_time);
    ReadLength(each.has_productive_time(), each.productive_time(), pm.productive_time);
    ReadLength(each.has_grace(), each.grace(), pm.grace);
    pm.covers.assign(each.covers().begin(), each.covers().end());
    pm.was.assign(each.was().begin(), each.was().end());
    ReadLength(each.has_duration(), each.duration(), pm.duration);
    if (each.has_min_duration()) ReadLength(true, each.min_duration(), pm.min_duration.emplace());
    pm.reset_by_repair = each.reset_by_repair();
    if (each.parts() != 0) pm.parts = each.parts();
    pm.crew = each.crew();
    pm.technicians = each.technicians() == 0 && !pm.crew.empty() ? 1 : each.technicians();
    ReadLength(each.has_early(), each.early(), pm.early);
    pm.shifts.assign(each.shifts().begin(), each.shifts().end());
  }
  for (int i = 0; i < wire.renewed_by_size(); ++i) {
    RETURN_IF_ERROR(Within(absl::StrCat("renewed_by[", i, "]"),
                           ReadRepairRule(wire.renewed_by(i), program.renewed_by.emplace_back())));
  }
  if (wire.has_health()) {
    RETURN_IF_ERROR(Within("health", ReadHealthRule(wire.health(), program.health.emplace())));
  }
  ASSIGN_OR_RETURN(program.release.rule, FromWire("release", wire.release()));
  program.release.max_wip = wire.max_wip();
  program.release.max_tools_in_pm =
      wire.max_tools_in_pm() == 0 ? DefaultToolLimit(program.release.rule) : wire.max_tools_in_pm();
  ReadLength(wire.has_horizon(), wire.horizon(), program.horizon);
  ReadLength(wire.has_notice(), wire.notice(), program.notice);
  ReadLength(wire.has_stale_after(), wire.stale_after(), program.stale_after);
  return Validate(program);
}

}  // namespace

absl::StatusOr<std::vector<maintenance::Program>> FromWire(const Repeated<v1::PmProgram>& wire) {
  RETURN_IF_ERROR(CheckCount("pm_programs", wire.size(), maintenance::kMaxPrograms));
  std::vector<maintenance::Program> programs(wire.size());
  e10::NameMap<int> names;
  for (int i = 0; i < wire.size(); ++i) {
    const std::string path = absl::StrCat("pm_programs[", i, "]");
    RETURN_IF_ERROR(Within(path, ReadProgram(wire[i], programs[i])));
    RETURN_IF_ERROR(
        Demand(names.emplace(wire[i].name(), i).second, path + ".name", "is given twice"));
  }
  return programs;
}

absl::StatusOr<health::CostRule> FromWire(v1::CostRule rule) {
  if (const auto known = kCostRules.FromWire(rule, health::CostRule::kCycle)) return *known;
  return absl::InvalidArgumentError("rule: give cycle or remaining");
}

absl::StatusOr<health::Method> FromWire(v1::HealthMethod method) {
  if (const auto known = kMethods.FromWire(method)) return *known;
  return absl::InvalidArgumentError("method: give wear, chain or fixed_age");
}

v1::HealthMethod ToWire(health::Method method) { return kMethods.ToWire(method); }

absl::StatusOr<maintenance::ReleaseRule> FromWire(const char* field, v1::ReleaseRule rule) {
  if (const auto known = kReleaseRules.FromWire(rule, maintenance::ReleaseRule::kAge))
    return *known;
  return At(field, absl::InvalidArgumentError("give age, availability, buffer or scheduled"));
}

v1::ReleaseRule ToWire(maintenance::ReleaseRule rule) { return kReleaseRules.ToWire(rule); }

void ToWire(const maintenance::Program& program, v1::PmProgram& wire) {
  wire.set_name(program.name);
  wire.set_tool_set(program.tool_set);
  wire.mutable_modules()->Add(program.modules.begin(), program.modules.end());
  wire.mutable_entities()->Add(program.entities.begin(), program.entities.end());
  for (const maintenance::PmClass& pm : program.pm_classes) {
    v1::PmClass& each = *wire.add_pm_classes();
    each.set_name(pm.name);
    if (pm.calendar_time > 0) *each.mutable_calendar_time() = ToDuration(pm.calendar_time);
    if (pm.productive_time > 0) *each.mutable_productive_time() = ToDuration(pm.productive_time);
    each.set_cycles(pm.cycles);
    each.set_renews(pm.renews);
    *each.mutable_grace() = ToDuration(pm.grace);
    each.mutable_covers()->Add(pm.covers.begin(), pm.covers.end());
    each.mutable_was()->Add(pm.was.begin(), pm.was.end());
    if (pm.duration > 0) *each.mutable_duration() = ToDuration(pm.duration);
    if (pm.min_duration) *each.mutable_min_duration() = ToDuration(*pm.min_duration);
    each.set_reset_by_repair(pm.reset_by_repair);
    if (pm.parts > 1) each.set_parts(pm.parts);
    each.set_crew(pm.crew);
    each.set_technicians(pm.technicians);
    if (pm.early > 0) *each.mutable_early() = ToDuration(pm.early);
    each.mutable_shifts()->Add(pm.shifts.begin(), pm.shifts.end());
  }
  for (const maintenance::RepairRule& rule : program.renewed_by) {
    WriteRepairRule(rule, *wire.add_renewed_by());
  }
  if (const auto& rule = program.health) {
    v1::HealthRule& health = *wire.mutable_health();
    health.set_pm_cost(rule->costs.pm);
    health.set_breakdown_cost(rule->costs.breakdown);
    health.set_rule(kCostRules.ToWire(rule->costs.rule));
    *health.mutable_period() = ToDuration(rule->period);
    health.set_window(static_cast<int32_t>(rule->window));
    *health.mutable_grace() = ToDuration(rule->grace);
    if (rule->lead_time > 0) *health.mutable_lead_time() = ToDuration(rule->lead_time);
    health.set_method(ToWire(rule->pinned));
    ToWire(rule->limits, *health.mutable_limits());
    if (rule->alarm_below != maintenance::HealthRule().alarm_below)
      health.set_alarm_below(rule->alarm_below);
  }
  wire.set_release(ToWire(program.release.rule));
  wire.set_max_wip(program.release.max_wip);
  if (program.release.max_tools_in_pm != DefaultToolLimit(program.release.rule)) {
    wire.set_max_tools_in_pm(static_cast<int32_t>(program.release.max_tools_in_pm));
  }
  if (program.horizon != maintenance::Program().horizon) {
    *wire.mutable_horizon() = ToDuration(program.horizon);
  }
  *wire.mutable_notice() = ToDuration(program.notice);
  *wire.mutable_stale_after() = ToDuration(program.stale_after);
}

absl::StatusOr<health::Limits> FromWire(const Repeated<v1::SensorLimit>& wire) {
  health::Limits limits;
  for (int i = 0; i < wire.size(); ++i) {
    RETURN_IF_ERROR(Within(absl::StrCat("limits[", i, "]"), ReadLimit(wire[i], limits)));
  }
  RETURN_IF_ERROR(
      CheckCount("limits: the list of recipes", limits.size(), maintenance::kMaxRecipes));
  for (const auto& [recipe, sensors] : limits) {
    RETURN_IF_ERROR(CheckCount("limits: a recipe", sensors.size(), health::kMaxSensors));
  }
  return limits;
}

void ToWire(const health::Limits& limits, Repeated<v1::SensorLimit>& wire) {
  for (const auto& [recipe, sensors] : limits) {
    for (const auto& [sensor, limit] : sensors) {
      v1::SensorLimit& each = *wire.Add();
      each.set_sensor(sensor);
      each.set_recipe(recipe);
      each.set_target(limit.target);
      each.set_half_width(limit.half_width);
    }
  }
}

}  // namespace fabtrack::server
