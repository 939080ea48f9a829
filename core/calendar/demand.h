// The work that a tool set is expected to get. It is counted in tools: a demand of 3 keeps three
// tools busy. A host's forecast gives it, and where there is none the set's tracked use does.

#ifndef FABTRACK_CORE_CALENDAR_DEMAND_H_
#define FABTRACK_CORE_CALENDAR_DEMAND_H_

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "core/base/time.h"
#include "core/calendar/hours.h"

namespace fabtrack::calendar {

inline constexpr size_t kMaxForecastSteps = 10'000;

// What a host expects of one tool set. It replaces the set's earlier forecast whole.
struct Forecast {
  std::string tool_set;
  Micros start = 0;
  Micros step = kHour;
  std::vector<double> demand;   // For each step from `start`.
  Micros work_per_wip = kHour;  // How long one unit of the set's WIP level keeps a tool busy.

  bool operator==(const Forecast&) const = default;
};

// Returns INVALID_ARGUMENT for the first fault, with a message that starts with its field.
absl::Status Validate(const Forecast& forecast);

// The mean number of a set's tools that were productive, by HourOfWeek().
using WeeklyUse = std::array<double, kHoursPerWeek>;

// Measures the use of one tool over some weeks.
class UseMeter {
 public:
  // The stays must lie within `weeks`.
  UseMeter(const Hours& weeks, absl::TimeZone zone);

  // Notes a time in which the tool was tracked.
  void AddStay(Period stay, bool productive);

  // Adds the tool's productive share of each hour of the week to `use`. An hour in which it was
  // never tracked gets its share of all tracked time.
  void AddTo(WeeklyUse& use) const;

 private:
  Hours weeks_;
  std::vector<int> hours_of_week_;  // For each of `weeks_`.
  std::array<Micros, kHoursPerWeek> tracked_ = {};
  std::array<Micros, kHoursPerWeek> productive_ = {};
};

// Returns the mean demand of each hour: by `forecast` for the time that it covers, else by `use`.
std::vector<double> DemandByHour(const Forecast& forecast, const WeeklyUse& use, const Hours& hours,
                                 absl::TimeZone zone);

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_DEMAND_H_
