#include "core/calendar/compliance.h"

#include <algorithm>

namespace fabtrack::calendar {
namespace {

using maintenance::Closing;

// From when the PM might have started to when it was overdue.
Period WindowOf(const maintenance::Program& program, const Closing& closing, absl::TimeZone zone) {
  const maintenance::PmClass& pm = program.pm_classes[closing.pm_class];
  const maintenance::Stint& stint = closing.before;
  const maintenance::UseRate rate = {closing.time - stint.since, stint.productive, stint.cycles};
  const Micros due = DueOf(pm, stint, closing.time, rate, zone).time;
  Period window = {due - pm.early, due + pm.grace};
  if (IsReal(closing.alarm) && program.health) {
    window = {std::min(window.from, closing.alarm),
              std::min(window.to, closing.alarm + program.health->grace)};
  }
  return window;
}

}  // namespace

Compliance& Compliance::operator+=(const Compliance& other) {
  early += other.early;
  in_window += other.in_window;
  late += other.late;
  skipped += other.skipped;
  unjudged += other.unjudged;
  planned += other.planned;
  actual += other.actual;
  return *this;
}

void CountClosings(const maintenance::Program& program, const std::vector<Closing>& closings,
                   absl::TimeZone zone, std::vector<Compliance>& by_class) {
  for (const Closing& closing : closings) {
    Compliance& counts = by_class[closing.pm_class];
    if (closing.kind == Closing::Kind::kSkipped) {
      ++counts.skipped;
      continue;
    }
    if (closing.usual > 0) {
      counts.planned += closing.usual;
      counts.actual += closing.work;
    }
    const Period window = WindowOf(program, closing, zone);
    const bool is_first = !IsReal(closing.before.last_pm) && !closing.before.after_dismissal &&
                          !IsReal(closing.alarm);
    if (closing.time > window.to) {
      ++counts.late;
    } else if (closing.kind == Closing::Kind::kCovered &&
               (is_first || closing.time < window.from)) {
      continue;
    } else if (is_first) {
      ++counts.unjudged;
    } else {
      ++(closing.time < window.from ? counts.early : counts.in_window);
    }
  }
}

}  // namespace fabtrack::calendar
