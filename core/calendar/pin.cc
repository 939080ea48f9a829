#include "core/calendar/pin.h"

#include <algorithm>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/calendar/wording.h"

namespace fabtrack::calendar {
namespace {

std::vector<Booking>& BookingsOf(const Occurrence& pm, Situation& situation) {
  return situation.entities[pm.entity].series[pm.pm_class].booked.bookings;
}

bool IsRowOf(const Series& series, const std::string& id) {
  return series.recommendation != 0 && absl::StrCat(series.recommendation) == id;
}

}  // namespace

absl::StatusOr<const Occurrence*> FindOccurrence(const Situation& situation, const Plan& plan,
                                                 const std::string& id) {
  for (const Occurrence& pm : plan.occurrences) {
    const Series& series = situation.entities[pm.entity].series[pm.pm_class];
    if (absl::EqualsIgnoreCase(pm.id, id) || (pm.is_next && IsRowOf(series, id))) {
      return &pm;
    }
  }
  for (const Occurrence& pm : plan.occurrences) {
    const CoveredEntity& entity = situation.entities[pm.entity];
    for (const std::string& name : pm.covers) {
      if (!IsRowOf(entity.series[entity.program->FindClass(name).value_or(0)], id)) continue;
      return absl::NotFoundError(
          absl::StrCat("id: PM ", id, " is not in the calendar, as ", pm.id, " covers it"));
    }
  }
  return absl::NotFoundError(
      absl::StrCat("id: the calendar has no PM ", Quote(id),
                   "; it may be done, covered by another, or too far ahead"));
}

absl::Status Pin(const Plan& plan, const Occurrence& pm, Micros start, const std::string& planner,
                 Situation& situation) {
  const CoveredEntity& entity = situation.entities[pm.entity];
  const maintenance::Program& program = *entity.program;
  if (!IsScheduled(program)) {
    return absl::FailedPreconditionError(
        absl::StrCat(pm.id, " is of the program ", Quote(program.name),
                     ", which lacks `release: scheduled`; defer or accept the PM instead"));
  }
  if (pm.under_way) return absl::FailedPreconditionError(pm.id + " is under way");
  RETURN_IF_ERROR(Demand(start >= plan.horizon.origin, "start", "that time has passed"));
  RETURN_IF_ERROR(Demand(start < entity.retired, "start", entity.name + " is retired by then"));
  const Micros deferred_until = entity.series[pm.pm_class].deferred_until;
  if (pm.is_next && start < deferred_until) {
    return Demand(false, "start",
                  absl::StrCat(pm.id, " is deferred until ",
                               DayAndTime(deferred_until, situation.zone), "; accept it first"));
  }
  for (const Occurrence& other : plan.occurrences) {
    if (other.entity != pm.entity || other.pm_class != pm.pm_class) continue;
    const bool clashes = other.number < pm.number
                             ? start < other.start + other.duration
                             : other.number > pm.number && other.pinned() && other.start <= start;
    if (!clashes) continue;
    return Demand(false, "start",
                  absl::StrCat("that is out of order with ", other.id, ", which starts on ",
                               DayAndTime(other.start, situation.zone)));
  }
  std::vector<Booking>& bookings = BookingsOf(pm, situation);
  std::erase_if(bookings, [&](const Booking& each) { return each.number == pm.number; });
  bookings.insert(std::ranges::lower_bound(bookings, pm.number, {}, &Booking::number),
                  {pm.number, start, planner});
  return absl::OkStatus();
}

void Unpin(const Occurrence& pm, Situation& situation) {
  if (!pm.pinned()) return;
  // The later starts were chosen to suit the pin, and would hold the PM near it.
  std::erase_if(BookingsOf(pm, situation), [&](const Booking& each) {
    return each.number == pm.number || (each.number > pm.number && each.pinned_by.empty());
  });
}

}  // namespace fabtrack::calendar
