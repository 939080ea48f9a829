#include "storage/records/program.h"

#include <algorithm>

#include "storage/records/field_reader.h"
#include "storage/records/health_method.h"
#include "storage/records/journal.pb.h"

namespace fabtrack::storage {
namespace {

using StoredLimits = google::protobuf::RepeatedPtrField<journal::RecipeLimits>;

constexpr auto kCostRules = MakeEnumTable<health::CostRule, journal::HealthRule::CostRule>({
    {health::CostRule::kCycle, journal::HealthRule::COST_RULE_CYCLE},
    {health::CostRule::kRemaining, journal::HealthRule::COST_RULE_REMAINING},
});

constexpr auto kReleaseRules =
    MakeEnumTable<maintenance::ReleaseRule, journal::Program::ReleaseRule>({
        {maintenance::ReleaseRule::kAge, journal::Program::RELEASE_RULE_AGE},
        {maintenance::ReleaseRule::kAvailability, journal::Program::RELEASE_RULE_AVAILABILITY},
        {maintenance::ReleaseRule::kBuffer, journal::Program::RELEASE_RULE_BUFFER},
        {maintenance::ReleaseRule::kScheduled, journal::Program::RELEASE_RULE_SCHEDULED},
    });

void StoreLimits(const health::Limits& limits, StoredLimits& messages) {
  for (const auto& [recipe, sensors] : limits) {
    journal::RecipeLimits& message = *messages.Add();
    message.set_recipe(recipe);
    for (const auto& [name, limit] : sensors) {
      journal::RecipeLimits::Sensor& added = *message.add_sensors();
      added.set_name(name);
      added.set_target(limit.target);
      added.set_half_width(limit.half_width);
    }
  }
}

health::Limits LoadLimits(FieldReader& in, const StoredLimits& messages) {
  health::Limits limits;
  for (const journal::RecipeLimits& message : messages) {
    health::SensorLimits& sensors = limits[message.recipe()];
    for (const journal::RecipeLimits::Sensor& sensor : message.sensors()) {
      in.Require(sensor.half_width() > 0);  // Scores divide by it.
      sensors[sensor.name()] = {in.Finite(sensor.target()), in.Finite(sensor.half_width())};
    }
  }
  return limits;
}

void StoreRule(const maintenance::HealthRule& rule, journal::HealthRule& message) {
  message.set_pm_cost(rule.costs.pm);
  message.set_breakdown_cost(rule.costs.breakdown);
  message.set_rule(kCostRules.ToWire(rule.costs.rule));
  message.set_period_us(rule.period);
  message.set_window(rule.window);
  message.set_grace_us(rule.grace);
  message.set_lead_time_us(rule.lead_time);
  message.set_pinned(kHealthMethods.ToWire(rule.pinned));
  StoreLimits(rule.limits, *message.mutable_limits());
  if (rule.alarm_below != maintenance::HealthRule().alarm_below)
    message.set_alarm_below(rule.alarm_below);
}

maintenance::HealthRule LoadRule(FieldReader& in, const journal::HealthRule& message) {
  in.Require(message.period_us() > 0 && message.window() > 0);
  return {.costs = {in.Finite(message.pm_cost()), in.Finite(message.breakdown_cost()),
                    in.Enum(kCostRules, message.rule())},
          .period = in.Time(message.period_us()),
          .window = message.window(),
          .grace = in.Time(message.grace_us()),
          .limits = LoadLimits(in, message.limits()),
          .alarm_below = message.has_alarm_below() ? in.Finite(message.alarm_below())
                                                   : maintenance::HealthRule().alarm_below,
          .lead_time = in.Time(message.lead_time_us()),
          .pinned = in.Enum(kHealthMethods, message.pinned())};
}

maintenance::RepairRule LoadRepairRule(FieldReader& in,
                                       const journal::Program::RepairRule& message) {
  maintenance::RepairRule rule = {.reasons = TextsOf(message.reasons()),
                                  .min_duration = in.Time(message.min_duration_us())};
  for (const std::string& text : message.substates()) {
    const e10::StateCode code = e10::ParseState(text).value_or(e10::StateCode());
    in.Require(code.basic == e10::BasicState::kUdt);
    rule.substates.push_back(code);
  }
  return rule;
}

}  // namespace

std::string EncodeContent(const maintenance::Program& program) {
  journal::Program message;
  message.set_name(program.name);
  message.set_retired(program.retired);
  message.set_tool_set(program.tool_set);
  message.mutable_entities()->Add(program.entities.begin(), program.entities.end());
  message.mutable_modules()->Add(program.modules.begin(), program.modules.end());
  for (const maintenance::PmClass& pm : program.pm_classes) {
    journal::Program::PmClass& added = *message.add_pm_classes();
    added.set_name(pm.name);
    added.set_calendar_time_us(pm.calendar_time);
    added.set_productive_time_us(pm.productive_time);
    added.set_cycles(pm.cycles);
    added.set_grace_us(pm.grace);
    added.set_renews(pm.renews);
    added.mutable_covers()->Add(pm.covers.begin(), pm.covers.end());
    added.mutable_was()->Add(pm.was.begin(), pm.was.end());
    added.set_duration_us(pm.duration);
    if (pm.min_duration) added.set_min_duration_us(*pm.min_duration);
    added.set_reset_by_repair(pm.reset_by_repair);
    if (pm.parts > 1) added.set_parts(pm.parts);
    added.set_crew(pm.crew);
    added.set_technicians(pm.technicians);
    added.set_early_us(pm.early);
    added.mutable_shifts()->Add(pm.shifts.begin(), pm.shifts.end());
  }
  for (const maintenance::RepairRule& rule : program.renewed_by) {
    journal::Program::RepairRule& added = *message.add_renewed_by();
    for (const e10::StateCode code : rule.substates) added.add_substates(e10::ToString(code));
    added.mutable_reasons()->Add(rule.reasons.begin(), rule.reasons.end());
    added.set_min_duration_us(rule.min_duration);
  }
  if (program.release.max_tools_in_pm != DefaultToolLimit(program.release.rule)) {
    message.set_max_tools_in_pm(program.release.max_tools_in_pm);
  }
  if (program.horizon != maintenance::Program().horizon) message.set_horizon_us(program.horizon);
  message.set_release(kReleaseRules.ToWire(program.release.rule));
  message.set_max_wip(program.release.max_wip);
  message.set_notice_us(program.notice);
  message.set_stale_after_us(program.stale_after);
  if (program.health) StoreRule(*program.health, *message.mutable_health());
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, maintenance::Program& program) {
  FieldReader in;
  const auto message = in.Parse<journal::Program>(bytes);
  const maintenance::ReleaseRule release = in.Enum(kReleaseRules, message.release());
  program = {.name = message.name(),
             .retired = message.retired(),
             .entities = TextsOf(message.entities()),
             .tool_set = message.tool_set(),
             .modules = TextsOf(message.modules()),
             .release = {release, message.max_wip(),
                         std::max<int64_t>(DefaultToolLimit(release), message.max_tools_in_pm())},
             .notice = in.Time(message.notice_us()),
             .stale_after = in.Time(message.stale_after_us())};
  for (const journal::Program::PmClass& pm : message.pm_classes()) {
    program.pm_classes.push_back({.name = pm.name(),
                                  .calendar_time = in.Time(pm.calendar_time_us()),
                                  .productive_time = in.Time(pm.productive_time_us()),
                                  .cycles = pm.cycles(),
                                  .renews = pm.renews(),
                                  .grace = in.Time(pm.grace_us()),
                                  .covers = TextsOf(pm.covers()),
                                  .was = TextsOf(pm.was()),
                                  .duration = in.Time(pm.duration_us()),
                                  .reset_by_repair = pm.reset_by_repair(),
                                  .parts = std::max<int64_t>(1, pm.parts()),
                                  .crew = pm.crew(),
                                  .technicians = pm.technicians(),
                                  .early = in.Time(pm.early_us()),
                                  .shifts = TextsOf(pm.shifts())});
    if (pm.has_min_duration_us())
      program.pm_classes.back().min_duration = in.Time(pm.min_duration_us());
  }
  for (const journal::Program::RepairRule& rule : message.renewed_by()) {
    program.renewed_by.push_back(LoadRepairRule(in, rule));
  }
  if (message.has_horizon_us()) program.horizon = in.Time(message.horizon_us());
  if (message.has_health()) program.health = LoadRule(in, message.health());
  return in.status();
}

std::string EncodeContent(const EntityLimits& limits) {
  journal::EntityLimits message;
  message.set_entity(limits.entity);
  StoreLimits(limits.limits, *message.mutable_limits());
  if (const auto& baseline = limits.baseline) {
    journal::Baseline& stored = *message.mutable_baseline();
    stored.set_from_us(baseline->period.from);
    stored.set_to_us(baseline->period.to);
    stored.set_by_recipe(baseline->by_recipe);
    stored.set_revision(baseline->revision);
  }
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, EntityLimits& limits) {
  FieldReader in;
  const auto message = in.Parse<journal::EntityLimits>(bytes);
  limits = {message.entity(), LoadLimits(in, message.limits())};
  if (message.has_baseline()) {
    const journal::Baseline& stored = message.baseline();
    limits.baseline = {{in.Time(stored.from_us()), in.Time(stored.to_us())},
                       stored.by_recipe(),
                       stored.revision()};
  }
  return in.status();
}

}  // namespace fabtrack::storage
