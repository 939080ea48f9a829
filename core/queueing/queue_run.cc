#include "core/queueing/queue_run.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/base/status_macros.h"

namespace fabtrack::queueing {
namespace {

// One class of stops under the plan that is being simulated.
struct StopClass {
  double mean_gap = 0;
  double mean_duration = 0;
  bool by_calendar = false;
  StopDraws* draws = nullptr;
};

std::vector<StopClass> StopClassesOf(const Queue& queue, const Cycles& cycles,
                                     std::vector<StopDraws>& draws) {
  const bool by_calendar = queue.up_times == UpTimes::kCalendar;
  // Exponential gaps are counted in up time only.
  const double scale = by_calendar ? 1 : 1 - StopsOf(queue.set, cycles).down_share;
  std::vector<StopClass> classes;
  for (size_t i = 0; i < cycles.size(); ++i) {
    classes.push_back(
        {scale * cycles[i], queue.set.pm_classes[i].DurationAt(cycles[i]), by_calendar, &draws[i]});
  }
  for (const Breakdown& each : queue.set.breakdowns)
    classes.push_back({scale * each.cycle, each.duration, false, &draws[classes.size()]});
  return classes;
}

// One tool's stops, made up as they are needed. Time must not go back.
class Downtimes {
 public:
  Downtimes(const Queue& queue, const std::vector<StopClass>& classes, size_t tool)
      : classes_(&classes),
        tools_(queue.set.tools),
        counts_up_time_(queue.up_times == UpTimes::kExponential) {
    for (const StopClass& each : classes) {
      const double share = each.by_calendar
                               ? std::fmod(each.draws->phase + (1.0 * tool / tools_), 1)
                               : each.draws->gaps.At(tool);
      upcoming_.push_back({share * each.mean_gap, tool});
    }
    if (!classes.empty()) Advance();
  }

  // The first time from `time` on at which the tool is up.
  double NextUp(double time) {
    while (time >= start_) {
      time = std::max(time, end_);
      Advance();
    }
    return time;
  }

  // The hours that `work` takes with its interruptions, if it starts at an up time.
  double HoursFor(double time, double work) {
    double hours = work;
    while (time + hours > start_) {
      hours += end_ - start_;
      Advance();
    }
    return hours;
  }

 private:
  struct Upcoming {
    double due = 0;
    size_t draw = 0;
  };

  void Advance() {
    const auto next = std::ranges::min_element(upcoming_, {}, &Upcoming::due);
    const StopClass& each = (*classes_)[next - upcoming_.begin()];
    const double duration = each.mean_duration * each.draws->durations.At(next->draw);
    start_ = std::max(end_, next->due + uncounted_);
    end_ = start_ + duration;
    if (counts_up_time_) uncounted_ += duration;
    next->draw += tools_;
    next->due += each.mean_gap * (each.by_calendar ? 1 : each.draws->gaps.At(next->draw));
  }

  double start_ = HUGE_VAL;  // Of the next stop.
  double end_ = 0;
  const std::vector<StopClass>* classes_;
  size_t tools_;
  bool counts_up_time_;
  double uncounted_ = 0;            // The hours so far that have not brought stops nearer.
  std::vector<Upcoming> upcoming_;  // One for each class.
};

// The time at which each tool is free, and which of them is the first. It is a tournament tree:
// each node holds the lesser key of its two children. A key is a time's bits, which sort as the
// time does, with the tool in place of the last ten. So an update has no branch to mispredict.
class FreeTimes {
 public:
  explicit FreeTimes(size_t tools) : times_(tools), keys_(2 * std::bit_ceil(tools), UINT64_MAX) {
    for (size_t tool = 0; tool < tools; ++tool) Set(tool, 0);
  }

  size_t FirstTool() const { return keys_[1] & kToolBits; }
  double Of(size_t tool) const { return times_[tool]; }

  void Set(size_t tool, double time) {
    times_[tool] = time;
    uint64_t key = (std::bit_cast<uint64_t>(time) & ~kToolBits) | tool;
    for (size_t node = (keys_.size() / 2) + tool; node > 1; node /= 2) {
      keys_[node] = key;
      key = std::min(key, keys_[node ^ 1U]);
    }
    keys_[1] = key;
  }

 private:
  static constexpr uint64_t kToolBits = 1'023;
  static_assert(kMaxTools <= kToolBits + 1);

  std::vector<double> times_;
  std::vector<uint64_t> keys_;
};

}  // namespace

absl::StatusOr<Queue> Queue::Of(const ToolSet& set, UpTimes up_times) {
  Queue queue = {.set = set, .up_times = up_times};
  ASSIGN_OR_RETURN(queue.between_arrivals, stats::Gamma(1, set.arrival_cv));
  ASSIGN_OR_RETURN(queue.service, stats::Gamma(1, set.service_cv));
  ASSIGN_OR_RETURN(queue.between_stops, stats::Gamma(1, 1));
  const auto add = [&](double longest, double cv) -> absl::Status {
    ASSIGN_OR_RETURN(queue.stop_durations.emplace_back(), stats::Gamma(1, cv));
    queue.lead_hours = std::max(queue.lead_hours, 5 * longest * (1 + (cv * cv)));
    return absl::OkStatus();
  };
  for (const PmClass& pm : set.pm_classes) RETURN_IF_ERROR(add(pm.DurationAt(pm.cycle), pm.cv));
  for (const Breakdown& each : set.breakdowns) RETURN_IF_ERROR(add(each.duration, each.cv));
  return queue;
}

void Draws::DrawThrough(size_t index) {
  while (values_.size() <= index)
    values_.push_back(static_cast<float>(distribution_->Draw(random_)));
}

QueueRun::QueueRun(const Queue& queue, size_t jobs, uint64_t stream)
    : queue_(&queue),
      jobs_(jobs),
      between_arrivals_(queue.between_arrivals, stats::StreamOf({stream, 0})),
      services_(queue.service, stats::StreamOf({stream, 1})) {
  between_arrivals_.Reserve(jobs);
  services_.Reserve(jobs);
  stats::Random phases = stats::StreamOf({stream, 2});
  for (size_t i = 0; i < queue.stop_durations.size(); ++i) {
    stops_.push_back({stats::DrawUniform(phases),
                      {queue.between_stops, stats::StreamOf({stream, 3, i})},
                      {queue.stop_durations[i], stats::StreamOf({stream, 4, i})}});
  }
}

double QueueRun::MeanCycleTime(const Cycles& cycles) {
  const ToolSet& set = queue_->set;
  const std::vector<StopClass> classes = StopClassesOf(*queue_, cycles, stops_);
  std::vector<Downtimes> downtimes;
  for (int tool = 0; tool < set.tools; ++tool) downtimes.emplace_back(*queue_, classes, tool);
  FreeTimes free_times(set.tools);

  const double mean_gap = 1 / set.arrival_rate;
  const size_t first_counted = jobs_ / 10;
  double arrival = queue_->lead_hours;
  double sum = 0;
  for (size_t job = 0; job < jobs_; ++job) {
    arrival += mean_gap * between_arrivals_.At(job);
    // A tool is seen to be down only when its turn comes. It then waits for another turn.
    size_t tool = 0;
    double start = 0;
    while (true) {
      tool = free_times.FirstTool();
      start = std::max(arrival, free_times.Of(tool));
      const double up = downtimes[tool].NextUp(start);
      if (up == start) break;
      free_times.Set(tool, up);
    }
    const double hours = downtimes[tool].HoursFor(start, set.service_time * services_.At(job));
    free_times.Set(tool, start + hours);
    if (job >= first_counted) sum += (start - arrival) + hours;
  }
  return sum / (jobs_ - first_counted);
}

}  // namespace fabtrack::queueing
