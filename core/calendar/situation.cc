#include "core/calendar/situation.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "core/maintenance/drafts.h"
#include "core/maintenance/health_alarm.h"

namespace fabtrack::calendar {
namespace {

using maintenance::Standing;

// Whether the visit under way is for the class itself, and not for one that covers it.
bool IsVisitFor(const maintenance::Visit& visit, const maintenance::PmClass& pm) {
  const auto is_named = [&](const std::string& name) { return visit.Find(name) != nullptr; };
  return visit.classes.empty() || is_named(pm.name) || absl::c_any_of(pm.was, is_named);
}

void NotePmUnderWay(const Standing& standing, size_t pm_class, Series& series) {
  const std::optional<maintenance::Visit>& visit = standing.ledger->visit();
  if (!visit || !standing.ledger->in_pm_work()) return;
  if (standing.program->pm_classes.empty()) {
    series.under_way_since = visit->period.from;
    series.under_way_counts = standing.ledger->last_ending() >= visit->period.from;
    return;
  }
  if (!IsVisitFor(*visit, standing.program->pm_classes[pm_class])) return;
  const maintenance::Stint& stint = standing.ledger->stints()[pm_class];
  series.under_way_counts = stint.last_pm >= visit->period.from;
  if (series.under_way_counts) {
    series.under_way_since = stint.last_pm;
  } else if (stint.short_visit && stint.short_visit->in_work) {
    series.under_way_since = stint.short_visit->start;
  }
}

// Gives the series the window that its next PM has before the worklist lists it.
void ForecastNext(const Standing& standing, size_t pm_class, Micros now, absl::TimeZone zone,
                  Series& series) {
  const maintenance::Program& program = *standing.program;
  if (!program.pm_classes.empty()) {
    const maintenance::PmClass& pm = program.pm_classes[pm_class];
    const maintenance::Due due =
        DueOf(pm, standing.ledger->stints()[pm_class], now, standing.ledger->recent_use(), zone);
    if (IsReal(due.time)) series.window = {due.time, due.time + pm.grace};
    series.forecast = due.by != maintenance::Interval::kCalendarTime && due.time > now;
  }
  if (!program.health || pm_class != program.HealthClass()) return;
  series.likely_failure = TimeOfLikelyFailure(standing, now);
  // An alarm that is within the notice and not listed is one that a planner has dismissed.
  const std::optional<maintenance::HealthAlarm> alarm = AlarmNow(standing, now);
  if (!alarm || alarm->window.from - now <= program.notice ||
      alarm->window.from >= series.window.from) {
    return;
  }
  series.window = {alarm->window.from, std::min(alarm->window.to, series.window.to)};
  series.forecast = series.by_health = true;
}

void FollowRow(const maintenance::Recommendation& row, Micros now, Series& series) {
  series.window = row.window;
  series.by_health = row.for_health();
  series.forecast = row.window.from > now && (series.forecast || series.by_health);
  series.recommendation = row.id;
  series.accepted = row.stage == maintenance::Stage::kAccepted;
  if (row.stage == maintenance::Stage::kDeferred) series.deferred_until = row.deferred_until;
}

}  // namespace

CoveredEntity Describe(const Standing& standing, const std::string& first_name,
                       const Bookings& bookings, Micros now, absl::TimeZone zone) {
  const maintenance::Program& program = *standing.program;
  CoveredEntity entity = {standing.name, &program, standing.retired, standing.ledger->recent_use()};
  for (size_t i = 0; i < std::max<size_t>(1, program.pm_classes.size()); ++i) {
    Series& series = entity.series.emplace_back(
        Series{bookings.Of(first_name, standing, i), standing.ledger->min_durations().Usual(i)});
    NotePmUnderWay(standing, i, series);
    ForecastNext(standing, i, now, zone, series);
  }
  for (const maintenance::Draft& draft : DraftsFor(standing, now, zone)) {
    if (!draft.after.open()) continue;
    FollowRow(draft.after, now, entity.series[program.FindClass(draft.after.pm_class).value_or(0)]);
  }
  return entity;
}

const maintenance::PmClass& ClassOf(const maintenance::Program& program, size_t pm_class) {
  static const maintenance::PmClass& none = *new maintenance::PmClass;
  return program.pm_classes.empty() ? none : program.pm_classes[pm_class];
}

}  // namespace fabtrack::calendar
