#include "core/calendar/hours.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "core/e10/calendar.h"
#include "core/scheduling/problem.h"

namespace fabtrack::calendar {

Hours Hours::From(Micros time, int count, absl::TimeZone zone) {
  const absl::TimeZone::CivilInfo local = zone.At(absl::FromUnixMicros(time));
  const Micros past = (local.cs.minute() * kMinute) + (local.cs.second() * kSecond) +
                      absl::ToInt64Microseconds(local.subsecond);
  return {time - past, count};
}

int Hours::Floor(Micros time) const {
  const Micros since = time - origin;
  const Micros hour = (since / kHour) - (since % kHour < 0 ? 1 : 0);
  return static_cast<int>(
      std::clamp<Micros>(hour, -scheduling::kFarthestSlot, scheduling::kFarthestSlot));
}

int Hours::Ceil(Micros time) const { return Floor(time + kHour - 1); }

std::vector<WorkedShift> ShiftsIn(Period period, absl::TimeZone zone,
                                  const std::vector<e10::Shift>& shifts) {
  if (shifts.empty()) return {{period, ""}};
  // Even the most shifts that a plant may have make few enough buckets in this time.
  constexpr Micros kStep = 50 * kDay;
  std::vector<WorkedShift> worked;
  for (Micros from = period.from; from < period.to; from += kStep) {
    const auto buckets = e10::Divide({from, std::min(period.to, from + kStep)},
                                     e10::BucketSize::kShift, zone, shifts);
    for (const e10::Bucket& bucket : buckets.value_or(std::vector<e10::Bucket>())) {
      // The label is the day and then the name.
      worked.push_back({bucket.period, bucket.label.substr(bucket.label.find(' ') + 1)});
    }
  }
  return worked;
}

std::vector<bool> HoursStartingIn(const std::vector<std::string>& names, const Hours& hours,
                                  const std::vector<WorkedShift>& worked) {
  std::vector<bool> allowed(hours.count);
  for (const WorkedShift& shift : worked) {
    const auto is_it = [&](const auto& name) { return absl::EqualsIgnoreCase(name, shift.name); };
    if (absl::c_none_of(names, is_it)) continue;
    const int end = std::min(hours.count, hours.Ceil(shift.period.to));
    for (int hour = std::max(0, hours.Ceil(shift.period.from)); hour < end; ++hour) {
      allowed[hour] = true;
    }
  }
  return allowed;
}

int HourOfWeek(Micros time, absl::TimeZone zone) {
  const absl::CivilHour hour = absl::ToCivilHour(absl::FromUnixMicros(time), zone);
  return (24 * static_cast<int>(absl::GetWeekday(hour))) + hour.hour();
}

std::string DayAndTime(Micros time, absl::TimeZone zone) {
  return absl::FormatTime("%a %Y-%m-%d %H:%M", absl::FromUnixMicros(time), zone);
}

}  // namespace fabtrack::calendar
