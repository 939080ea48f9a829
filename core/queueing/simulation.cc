#include "core/queueing/simulation.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/stats/distribution.h"

namespace fabtrack::queueing {
namespace {

constexpr size_t kRuns = 20;
constexpr double kWarmUp = 0.1;  // The share of a run's jobs that is not counted.

struct StopClass {
  double cycle = 0;
  stats::Distribution duration;
  bool planned = false;
};

// One tool's stops, made up as they are needed. Time must not go back.
class Downtimes {
 public:
  // `phases` has, for each class, the share of its cycle at which the first stop comes.
  Downtimes(const std::vector<StopClass>& classes, const Stops& stops, UpTimes up_times,
            std::vector<double> phases, stats::Random& random)
      : classes_(&classes),
        stops_(stops),
        up_times_(up_times),
        due_(std::move(phases)),
        random_(&random) {
    for (size_t i = 0; i < due_.size(); ++i) due_[i] *= classes[i].cycle;
  }

  double NextUp(double time) {
    while (time >= start_) {
      time = std::max(time, end_);
      Advance();
    }
    return time;
  }

  // When `work` that starts at an up time is done.
  double Finish(double time, double work) {
    while (time + work > start_) {
      work -= start_ - time;
      time = NextUp(start_);
    }
    return time + work;
  }

 private:
  void Advance() {
    size_t next = 0;
    if (classes_->empty()) {
      start_ = HUGE_VAL;
      return;
    }
    if (up_times_ == UpTimes::kExponential) {
      start_ =
          end_ + (stats::DrawExponential(*random_) * (1 - stops_.down_share) / stops_.per_hour);
      double left = stats::DrawUniform(*random_) * stops_.per_hour;
      for (; next + 1 < classes_->size() && left >= 1 / (*classes_)[next].cycle; ++next)
        left -= 1 / (*classes_)[next].cycle;
    } else {
      next = std::ranges::min_element(due_) - due_.begin();
      start_ = std::max(end_, due_[next]);
      const StopClass& each = (*classes_)[next];
      due_[next] += each.cycle * (each.planned ? 1 : stats::DrawExponential(*random_));
    }
    end_ = start_ + (*classes_)[next].duration.Draw(*random_);
  }

  const std::vector<StopClass>* classes_;
  Stops stops_;
  UpTimes up_times_;
  std::vector<double> due_;
  stats::Random* random_;
  double start_ = 0;  // Of the next stop.
  double end_ = 0;
};

struct Queue {
  int tools = 0;
  stats::Distribution between_arrivals;
  stats::Distribution service;
  std::vector<StopClass> classes;
  Stops stops;
  UpTimes up_times = UpTimes::kExponential;
  int64_t jobs = 0;
};

double MeanCycleTime(const Queue& queue, stats::Random random) {
  std::vector<double> phases(queue.classes.size());
  for (double& phase : phases) phase = stats::DrawUniform(random);
  std::vector<Downtimes> downtimes;
  for (int tool = 0; tool < queue.tools; ++tool) {
    for (double& phase : phases) phase = std::fmod(phase + (1.0 / queue.tools), 1);
    downtimes.emplace_back(queue.classes, queue.stops, queue.up_times, phases, random);
  }
  std::vector<double> free_at(queue.tools);
  const auto first_counted = static_cast<int64_t>(kWarmUp * queue.jobs);
  double arrival = 0;
  double sum = 0;
  for (int64_t job = 0; job < queue.jobs; ++job) {
    arrival += queue.between_arrivals.Draw(random);
    size_t first = 0;
    for (size_t tool = 0; tool < free_at.size(); ++tool) {
      free_at[tool] = downtimes[tool].NextUp(std::max(arrival, free_at[tool]));
      if (free_at[tool] < free_at[first]) first = tool;
    }
    free_at[first] = downtimes[first].Finish(free_at[first], queue.service.Draw(random));
    if (job >= first_counted) sum += free_at[first] - arrival;
  }
  return sum / (queue.jobs - first_counted);
}

}  // namespace

absl::StatusOr<Simulated> Simulate(const ToolSet& set, const Cycles& cycles, UpTimes up_times,
                                   uint64_t seed, const Monitor& monitor) {
  Queue queue = {.tools = set.tools, .stops = StopsOf(set, cycles), .up_times = up_times};
  ASSIGN_OR_RETURN(queue.between_arrivals, stats::Gamma(1 / set.arrival_rate, set.arrival_cv));
  ASSIGN_OR_RETURN(queue.service, stats::Gamma(set.service_time, set.service_cv));
  for (size_t i = 0; i < cycles.size(); ++i) {
    const PmClass& pm = set.pm_classes[i];
    ASSIGN_OR_RETURN(stats::Distribution duration, stats::Gamma(pm.DurationAt(cycles[i]), pm.cv));
    queue.classes.push_back({cycles[i], std::move(duration), /*planned=*/true});
  }
  for (const Breakdown& each : set.breakdowns) {
    ASSIGN_OR_RETURN(stats::Distribution duration, stats::Gamma(each.duration, each.cv));
    queue.classes.push_back({each.cycle, std::move(duration)});
  }

  // A run takes a few hundredths of a second: each job looks at every tool, and has its share of
  // stops.
  const double stops_per_job = set.tools * queue.stops.per_hour / set.arrival_rate;
  queue.jobs = std::llround(
      std::min(200'000.0, 2e7 / (set.tools + (stops_per_job * (20 + queue.classes.size())))));
  if (queue.jobs < 1'000) {
    return absl::FailedPreconditionError(
        "stops are so much more frequent than jobs that it is not simulated");
  }
  std::vector<double> means(kRuns);
  RETURN_IF_ERROR(ParallelFor(kRuns, CoreCount(), monitor, [&](size_t run) {
    means[run] = MeanCycleTime(queue, stats::StreamOf({seed, run}));
    return absl::OkStatus();
  }));
  Simulated result = {stats::MeanOf(means).value_or(stats::Interval())};
  // The queue forgets its empty start only after many of its own cycle times, the more so near
  // overload.
  double longest = result.cycle_time.mean / (1 - LoadingOf(set, queue.stops));
  for (const StopClass& each : queue.classes) longest = std::max(longest, each.cycle / set.tools);
  result.is_short = queue.jobs / set.arrival_rate < 20 * longest;
  return result;
}

}  // namespace fabtrack::queueing
