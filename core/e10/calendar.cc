#include "core/e10/calendar.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace fabtrack::e10 {
namespace {

struct Start {
  absl::CivilMinute when;
  std::string label;
};

// A week belongs to the year of its Thursday.
std::string WeekLabel(absl::CivilDay monday) {
  const absl::CivilDay thursday = monday + 3;
  return absl::StrFormat("%04d-W%02d", thursday.year(), (absl::GetYearDay(thursday) + 6) / 7);
}

// The buckets that start on `day`, in order.
std::vector<Start> StartsOn(absl::CivilDay day, BucketSize size, const std::vector<Shift>& shifts) {
  const auto weekday = static_cast<unsigned>(absl::GetWeekday(day));
  std::vector<Start> starts;
  if (size == BucketSize::kDay) {
    starts.push_back({day, absl::FormatCivilTime(day)});
  } else if (size == BucketSize::kWeek && weekday == 0) {
    starts.push_back({day, WeekLabel(day)});
  } else if (size == BucketSize::kMonth && day.day() == 1) {
    starts.push_back({day, absl::FormatCivilTime(absl::CivilMonth(day))});
  } else if (size == BucketSize::kShift) {
    for (const Shift& shift : shifts) {
      if (((shift.weekdays >> weekday) & 1U) == 0) continue;
      starts.push_back({absl::CivilMinute(day) + shift.start_minute,
                        absl::StrCat(absl::FormatCivilTime(day), " ", shift.name)});
    }
    absl::c_sort(starts, [](const Start& a, const Start& b) { return a.when < b.when; });
  }
  return starts;
}

}  // namespace

absl::StatusOr<std::vector<Bucket>> Divide(Period period, BucketSize size, absl::TimeZone zone,
                                           const std::vector<Shift>& shifts) {
  if (size == BucketSize::kShift && shifts.empty()) {
    return absl::FailedPreconditionError("the plant has no shifts; add them to the plant file");
  }
  constexpr int kLongestBucketDays = 32;
  std::vector<Bucket> buckets;
  Bucket open;
  for (absl::CivilDay day =
           absl::ToCivilDay(absl::FromUnixMicros(period.from), zone) - kLongestBucketDays;
       !period.empty(); ++day) {
    for (Start& start : StartsOn(day, size, shifts)) {
      open.period = {period.from,
                     std::min(period.to, absl::ToUnixMicros(absl::FromCivil(start.when, zone)))};
      if (!open.period.empty()) {
        period.from = open.period.to;
        buckets.push_back(open);
      }
      open.label = std::move(start.label);
    }
    if (buckets.size() > kMaxBuckets) {
      return absl::InvalidArgumentError(
          absl::StrCat("the period has more than ", kMaxBuckets,
                       " such buckets; take larger ones or less time"));
    }
  }
  return buckets;
}

Micros WeeksBefore(Micros time, int weeks, absl::TimeZone zone) {
  const absl::TimeZone::CivilInfo local = zone.At(absl::FromUnixMicros(time));
  const absl::CivilSecond earlier = local.cs - (weeks * (7 * kDay / kSecond));
  return absl::ToUnixMicros(absl::FromCivil(earlier, zone) + local.subsecond);
}

}  // namespace fabtrack::e10
