#include "core/queueing/experiment.h"

#include <algorithm>
#include <cmath>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"

namespace fabtrack::queueing {
namespace {

constexpr double kStepsOfAPlan = 2e6;
constexpr double kMaxStepsOfARun = 4e5;
constexpr double kMinRuns = 20;
constexpr double kMaxRuns = 200;
constexpr double kMinJobs = 200;

// The length of a run, in settling times: what is aimed for, and the least that is trusted.
constexpr double kAimedSettlings = 50;
constexpr double kMinSettlings = 10;

// Roughly how many hours the queue of a stable plan takes to forget its state. The backlog of work
// is like a random walk that drifts down at the rate of the spare capacity, and such a walk forgets
// in its variance over its drift squared. To that is added the time to clear one stop's backlog.
double SettlingHours(const Queue& queue, const Cycles& cycles) {
  const ToolSet& set = queue.set;
  const Stops stops = StopsOf(set, cycles);
  const double availability = 1 - stops.down_share;
  const double load = set.arrival_rate * set.service_time;
  const double spare = (set.tools * availability) - load;
  double from_stops = stops.squares;
  double longest_stop = 0;
  for (size_t i = 0; i < cycles.size(); ++i) {
    const double duration = set.pm_classes[i].DurationAt(cycles[i]);
    // The number of calendar PMs does not vary, but only their durations.
    if (queue.up_times == UpTimes::kCalendar) from_stops -= duration * duration / cycles[i];
    longest_stop = std::max(longest_stop, duration);
  }
  for (const Breakdown& each : set.breakdowns) longest_stop = std::max(longest_stop, each.duration);
  const double variance =
      (load * set.service_time * (std::pow(set.arrival_cv, 2) + std::pow(set.service_cv, 2))) +
      (set.tools * from_stops);
  const double backlog = longest_stop * std::max(0.0, availability - spare);
  return (variance / (spare * spare)) + (backlog / spare) + (set.service_time / availability);
}

}  // namespace

absl::StatusOr<ExperimentSize> SizeFor(const Queue& queue, absl::Span<const Cycles> plans) {
  const ToolSet& set = queue.set;
  double hours = 0;
  double stops_per_hour = 0;
  for (const Cycles& cycles : plans) {
    hours = std::max(hours, kAimedSettlings * SettlingHours(queue, cycles));
    for (const double cycle : cycles) hours = std::max(hours, 5 * cycle / set.tools);
    stops_per_hour = std::max(stops_per_hour, set.tools * StopsOf(set, cycles).per_hour);
  }
  // A stop costs more than a job, since it looks through the classes for the next one.
  const double stop_steps_per_hour = stops_per_hour * (2 + (queue.stop_durations.size() / 4.0));
  const double steps_per_job = 1 + (stop_steps_per_hour / set.arrival_rate);
  const double lead_steps = stop_steps_per_hour * queue.lead_hours;
  const double most_jobs = (kMaxStepsOfARun - lead_steps) / steps_per_job;
  if (most_jobs < kMinJobs) {
    return absl::FailedPreconditionError(
        "stops are so much more frequent than jobs that it is not simulated");
  }
  const double jobs = std::min(most_jobs, std::max({kMinJobs, hours * set.arrival_rate,
                                                    kStepsOfAPlan / kMaxRuns / steps_per_job}));
  const double run_steps = lead_steps + (jobs * steps_per_job);
  const double runs = std::clamp(std::round(kStepsOfAPlan / run_steps), kMinRuns, kMaxRuns);
  return ExperimentSize{static_cast<size_t>(runs), static_cast<size_t>(jobs), runs * run_steps};
}

bool Settles(const Queue& queue, const ExperimentSize& size, const Cycles& cycles) {
  return LoadingOf(queue.set, StopsOf(queue.set, cycles)) < 1 &&
         size.jobs / queue.set.arrival_rate >= kMinSettlings * SettlingHours(queue, cycles);
}

bool MeetsEveryStop(const Queue& queue, const ExperimentSize& size) {
  constexpr double kMinStops = 50;
  const ToolSet& set = queue.set;
  const double tool_hours = set.tools / set.arrival_rate * size.runs * size.jobs;
  const auto is_met = [&](const auto& each) { return tool_hours >= kMinStops * each.cycle; };
  return std::ranges::all_of(set.pm_classes, is_met) && std::ranges::all_of(set.breakdowns, is_met);
}

absl::StatusOr<std::vector<RunMeans>> Experiment::Try(absl::Span<const Cycles> plans,
                                                      const Monitor& monitor) {
  std::vector<RunMeans> means(plans.size(), RunMeans(runs_.size()));
  RETURN_IF_ERROR(ParallelFor(runs_.size(), threads_, monitor, [&](size_t run) {
    if (!runs_[run]) runs_[run].emplace(*queue_, jobs_, stats::StreamOf({stream_, run})());
    for (size_t plan = 0; plan < plans.size(); ++plan)
      means[plan][run] = runs_[run]->MeanCycleTime(plans[plan]);
    return absl::OkStatus();
  }));
  return means;
}

}  // namespace fabtrack::queueing
