// The mean cycle time of a tool set whose tools stop for PMs, after Morrison, Kim and Kalir, "Mean
// cycle time optimization in semiconductor tool sets via PM planning with different cycles".
//
// Up times are taken to be exponential, and a stop suspends the job in work. The formula is exact
// for one tool with Poisson arrivals, and an approximation otherwise. All times are in hours.

#ifndef FABTRACK_CORE_QUEUEING_MODEL_H_
#define FABTRACK_CORE_QUEUEING_MODEL_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"

namespace fabtrack::queueing {

inline constexpr int kMaxTools = 1'000;
inline constexpr size_t kMaxClasses = 50;
inline constexpr double kMaxSplit = 1'000;  // Where no shortest cycle is given.

// Done more often, a PM has less work each time, but the same setup.
struct PmClass {
  double DurationAt(double other_cycle) const { return setup + (work * other_cycle / cycle); }

  std::string name;
  double cycle = 0;  // From one start to the next, today.
  double work = 0;
  double setup = 0;
  double cv = 0;  // Of its duration.
  double min_cycle = 0;
  double max_cycle = 0;
};

// Downtime that no plan changes.
struct Breakdown {
  std::string name;
  double cycle = 0;
  double duration = 0;
  double cv = 0;
};

struct ToolSet {
  int tools = 0;
  double arrival_rate = 0;
  double arrival_cv = 1;
  double service_time = 0;
  double service_cv = 1;
  std::vector<PmClass> pm_classes;
  std::vector<Breakdown> breakdowns;
};

// An error starts with the key of a plan file.
absl::Status Validate(const ToolSet& set);

// All that cycle time depends on, of a tool's stops. Each is a sum over their classes.
struct Stops {
  void Add(double cycle, double duration, double cv) {
    per_hour += 1 / cycle;
    down_share += duration / cycle;
    squares += duration * duration * (1 + (cv * cv)) / cycle;
  }

  double per_hour = 0;
  double down_share = 0;
  double squares = 0;  // Of durations, for each hour.
};

// `cycles` has one for each PM class.
Stops StopsOf(const ToolSet& set, absl::Span<const double> cycles);

// The load as a share of what the tools can do while they are up. Infinite if they never are.
double LoadingOf(const ToolSet& set, const Stops& stops);

// None unless the loading is under 1.
std::optional<double> CycleTimeOf(const ToolSet& set, const Stops& stops);

inline bool IsExact(const ToolSet& set) { return set.tools == 1 && set.arrival_cv == 1; }

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_MODEL_H_
