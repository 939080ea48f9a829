#include "core/maintenance/recent_use.h"

#include <algorithm>

namespace fabtrack::maintenance {
namespace {

// A midnight before all real times, from which days are numbered.
constexpr Micros kFirstMidnight = kBeginningOfTime / kDay * kDay;

int64_t DayNumberOf(Micros time) { return (time - kFirstMidnight) / kDay; }
Micros StartOfDay(int64_t number) { return kFirstMidnight + (number * kDay); }

}  // namespace

void RecentUse::AddProductive(Period period) {
  if (period.empty()) return;
  NoteUse(period);
  for (Micros from = std::max(period.from, period.to - (kDays * kDay)); from < period.to;) {
    Day& day = DayOf(from);
    const Micros to = std::min(period.to, StartOfDay(day.number + 1));
    day.productive += to - from;
    from = to;
  }
}

void RecentUse::AddCycles(Micros time, int64_t count) {
  NoteUse({time, time});
  DayOf(time).cycles += count;
}

UseRate RecentUse::RateAt(Micros now) const {
  if (now <= since_) return {};
  const int64_t first = DayNumberOf(now) - kDays + 1;
  UseRate rate = {now - std::max(since_, StartOfDay(first))};
  // The first lot after an idle time says little of the rate.
  if (was_idle_) rate.span = std::max(rate.span, kDay);
  for (const Day& day : days_) {
    if (day.number < first || day.number < DayNumberOf(since_)) continue;
    rate.productive += day.productive;
    rate.cycles += day.cycles;
  }
  return rate;
}

void RecentUse::NoteUse(Period period) {
  if (period.from - last_use_ >= (kDays - 1) * kDay) {
    since_ = period.from;
    was_idle_ = true;
  }
  last_use_ = period.to;
}

RecentUse::Day& RecentUse::DayOf(Micros time) {
  const int64_t number = DayNumberOf(time);
  Day& day = days_[number % kDays];
  if (day.number != number) day = {number};
  return day;
}

}  // namespace fabtrack::maintenance
