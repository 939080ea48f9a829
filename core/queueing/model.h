// A queueing formula for the mean cycle time of a tool set whose tools stop for preventive
// maintenance (PM) and for breakdowns. It follows Morrison, Kim and Kalir, "Mean cycle time
// optimization in semiconductor tool sets via PM planning with different cycles".
//
// A tool set is a number of like tools that serve one queue of jobs. A job's "cycle time" is its
// wait plus its service, while a PM's "cycle" is the time from one such PM to the next. A "stop" is
// a PM or a breakdown. A "cv" is a coefficient of variation: standard deviation over mean.
//
// Up times are taken to be exponential, and a stop suspends the job in work. The formula is exact
// for one tool with Poisson arrivals, and an approximation otherwise; docs/studies.md writes out
// both forms. All times are in hours.

#ifndef FABTRACK_CORE_QUEUEING_MODEL_H_
#define FABTRACK_CORE_QUEUEING_MODEL_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"

namespace fabtrack::queueing {

inline constexpr int kMaxTools = 1'000;
inline constexpr size_t kMaxClasses = 50;  // Of PMs, and again of breakdowns.
// Where no shortest cycle is given for a PM, it is the longest cycle divided by this.
inline constexpr double kMaxSplit = 1'000;

// One kind of PM. Done more often, it has less work each time, but the same setup. For example, 66
// hours of work and 3 of setup every 240 hours become 33 and 3 every 120.
struct PmClass {
  // The mean duration of one PM, if it were done every `other_cycle` hours.
  double DurationAt(double other_cycle) const { return setup + (work * other_cycle / cycle); }
  // The range of whole parts, each with a cycle of `cycle` / parts, that the bounds allow. It may
  // be empty.
  double FewestParts() const;
  double MostParts() const;

  std::string name;
  double cycle = 0;  // From one start to the next, if it is done whole.
  double work = 0;   // For one PM at that cycle.
  double setup = 0;
  double cv = 0;         // Of its duration.
  double min_cycle = 0;  // The bounds within which a plan may choose the cycle.
  double max_cycle = 0;
  int parts = 1;  // In how many equal parts it is done today.
};

// Downtime that no plan changes.
struct Breakdown {
  std::string name;
  double cycle = 0;  // The mean time from one start to the next, on one tool.
  double duration = 0;
  double cv = 0;
};

struct ToolSet {
  int tools = 0;
  double arrival_rate = 0;  // Jobs per hour, for the whole set.
  double arrival_cv = 1;    // Of the time between arrivals.
  double service_time = 0;  // The mean for one job on one tool, without stops.
  double service_cv = 1;
  std::vector<PmClass> pm_classes;
  std::vector<Breakdown> breakdowns;
  // The share of the calendar in which the tools operate. All hours here are hours of operation.
  double operating_share = 1;
};

// The cycle of each PM class as it is done today.
std::vector<double> TodaysCycles(const ToolSet& set);

// Checks the ranges of all fields; the functions below assume a set that has passed. An error
// starts with the field's key in a plan file, as in "pm_classes[0].cycle_hours: ...".
absl::Status Validate(const ToolSet& set);

// One tool's stops, summed over all their classes. The formula needs nothing else about them.
struct Stops {
  void Add(double cycle, double duration, double cv) {
    per_hour += 1 / cycle;
    down_share += duration / cycle;
    squares += duration * duration * (1 + (cv * cv)) / cycle;
  }

  double per_hour = 0;    // The number of stops in an hour.
  double down_share = 0;  // The share of time that the tool is stopped.
  double squares = 0;     // Each class's mean squared duration, divided by its cycle.
};

// Sums the breakdowns and the PMs under a plan. `cycles` has a cycle for each PM class, in order.
Stops StopsOf(const ToolSet& set, absl::Span<const double> cycles);

// The work that arrives, as a share of what the tools can do while they are up. A plan is "stable"
// if this is under 1. It is infinite if the tools are never up.
double LoadingOf(const ToolSet& set, const Stops& stops);

// The mean cycle time of a job. There is none at a loading of 1 or more, where the queue grows
// without end.
std::optional<double> CycleTimeOf(const ToolSet& set, const Stops& stops);

// Whether CycleTimeOf uses the exact formula. An arrival cv of 1 is taken to mean Poisson arrivals.
inline bool IsExact(const ToolSet& set) { return set.tools == 1 && set.arrival_cv == 1; }

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_MODEL_H_
