#include "core/calendar/demand.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"
#include "core/scheduling/problem.h"

namespace fabtrack::calendar {

absl::Status Validate(const Forecast& forecast) {
  RETURN_IF_ERROR(At("tool_set", CheckText(forecast.tool_set, e10::kMaxNameBytes)));
  RETURN_IF_ERROR(Demand(!forecast.tool_set.empty(), "tool_set", "a name is required"));
  RETURN_IF_ERROR(Demand(forecast.step >= kMinute && forecast.step <= 366 * kDay, "step",
                         "give a time from a minute to a year"));
  RETURN_IF_ERROR(Demand(forecast.work_per_wip >= 0 && forecast.work_per_wip <= 366 * kDay,
                         "work_per_wip", "give a time from 0 to a year"));
  RETURN_IF_ERROR(CheckCount("demand", forecast.demand.size(), kMaxForecastSteps));
  for (size_t i = 0; i < forecast.demand.size(); ++i) {
    if (forecast.demand[i] >= 0 && forecast.demand[i] <= scheduling::kMaxDemand) continue;
    return Demand(false, absl::StrCat("demand[", i, "]"),
                  absl::StrCat("give 0 to ", scheduling::kMaxDemand, " tools"));
  }
  return absl::OkStatus();
}

UseMeter::UseMeter(const Hours& weeks, absl::TimeZone zone) : weeks_(weeks) {
  for (int hour = 0; hour < weeks.count; ++hour) {
    hours_of_week_.push_back(HourOfWeek(weeks.StartOf(hour), zone));
  }
}

void UseMeter::AddStay(Period stay, bool productive) {
  for (int hour = weeks_.Floor(stay.from); hour < weeks_.Ceil(stay.to); ++hour) {
    const Micros length =
        std::min(stay.to, weeks_.StartOf(hour + 1)) - std::max(stay.from, weeks_.StartOf(hour));
    tracked_[hours_of_week_[hour]] += length;
    if (productive) productive_[hours_of_week_[hour]] += length;
  }
}

void UseMeter::AddTo(WeeklyUse& use) const {
  const double tracked = absl::c_accumulate(tracked_, 0.0);
  if (tracked == 0) return;
  const double overall = absl::c_accumulate(productive_, 0.0) / tracked;
  for (size_t hour = 0; hour < use.size(); ++hour) {
    use[hour] +=
        tracked_[hour] == 0 ? overall : static_cast<double>(productive_[hour]) / tracked_[hour];
  }
}

std::vector<double> DemandByHour(const Forecast& forecast, const WeeklyUse& use, const Hours& hours,
                                 absl::TimeZone zone) {
  std::vector<double> demand;
  for (int hour = 0; hour < hours.count; ++hour) {
    const Period period = {hours.StartOf(hour), hours.StartOf(hour + 1)};
    double sum = 0;
    Micros uncovered = kHour;
    for (int64_t step = std::max<Micros>(0, (period.from - forecast.start) / forecast.step);
         step < std::ssize(forecast.demand); ++step) {
      const Micros from = forecast.start + (step * forecast.step);
      if (from >= period.to) break;
      const Micros length = std::min(period.to, from + forecast.step) - std::max(period.from, from);
      sum += forecast.demand[step] * ToHours(length);
      uncovered -= length;
    }
    sum += use[HourOfWeek(period.from, zone)] * ToHours(uncovered);
    demand.push_back(std::min(sum, scheduling::kMaxDemand));
  }
  return demand;
}

}  // namespace fabtrack::calendar
