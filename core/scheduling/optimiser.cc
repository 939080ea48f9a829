#include "core/scheduling/optimiser.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>
#include <vector>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/scheduling/annealing.h"
#include "core/scheduling/timetable.h"
#include "core/stats/random.h"

namespace fabtrack::scheduling {
namespace {

// The tasks that are not pinned, by due slot. A follower comes after the task that it follows.
std::vector<int> MovableByDue(const Area& area) {
  std::vector<int64_t> due;
  std::vector<int> order;
  for (const Area::Task& task : area.tasks) {
    if (!task.pinned_start) order.push_back(static_cast<int>(due.size()));
    const int64_t origin = task.before ? due[*task.before] : 0;
    due.push_back(task.pinned_start ? *task.pinned_start : origin + task.due);
  }
  std::ranges::stable_sort(order, {}, [&](int task) { return due[task]; });
  return order;
}

// Lifts every task, except that the pinned ones are placed.
void LeaveOnlyPinned(Timetable& timetable) {
  Starts starts;
  for (const Area::Task& task : timetable.area().tasks) {
    starts.push_back(task.pinned_start.value_or(Timetable::kLifted));
  }
  timetable.Assign(starts);
}

// This and the next fill a timetable anew, and return what the movable tasks add to its cost.
double PlaceWhenDue(Timetable& timetable) {
  const Area& area = timetable.area();
  LeaveOnlyPinned(timetable);
  double cost = 0;
  for (const int task : MovableByDue(area)) {
    int start = std::clamp(timetable.OriginOf(task) + area.tasks[task].due, 0, area.slots);
    while (!timetable.Fits(task, start)) ++start;
    cost += timetable.Place(task, start);
  }
  return cost;
}

// Keeps each previous start that still fits, and puts the other tasks where they cost least. It
// gives up, with an infinite cost, once `go_on` returns false.
double PlaceAsBefore(Timetable& timetable, absl::FunctionRef<bool()> go_on) {
  const Area& area = timetable.area();
  LeaveOnlyPinned(timetable);
  const std::vector<int> order = MovableByDue(area);
  double cost = 0;
  for (const int task : order) {
    const Area::Task& own = area.tasks[task];
    if (own.before && !timetable.IsPlaced(*own.before)) continue;
    if (own.previous_start && timetable.Fits(task, *own.previous_start)) {
      cost += timetable.Place(task, *own.previous_start);
    }
  }
  for (const int task : order) {
    if (timetable.IsPlaced(task)) continue;
    if (!go_on()) return HUGE_VAL;
    cost += timetable.Place(task, timetable.BestStart(task, HUGE_VAL, {}).value_or(area.slots));
  }
  return cost;
}

// Shares the effort among the areas, and reports their progress as one. It is thread-safe.
class SharedSearch {
 public:
  SharedSearch(const Model& model, const Effort& effort, const Monitor& monitor)
      : model_(model), effort_(effort), monitor_(monitor) {}

  // Searches one area, and writes its tasks' starts into `starts`.
  absl::Status Run(size_t index, Starts& starts) {
    const Area& area = model_.areas[index];
    Timetable timetable(area);
    const double baseline_cost = PlaceWhenDue(timetable);
    const Starts baseline = timetable.starts();
    const double cost = PlaceAsBefore(timetable, [&] { return Report(0); });
    if (baseline_cost < cost - 1e-9) timetable.Assign(baseline);

    const double share = static_cast<double>(area.tasks.size()) / model_.task_count;
    const double began = effort_.time_used ? effort_.time_used() : 0;
    int reported = 0;  // In hundredths of this area's effort.
    const auto effort_used = [&](int64_t steps) {
      const double used = EffortUsed(share, began, steps);
      const int hundredths = static_cast<int>(used * 100);
      if (hundredths > reported || steps % kStepsPerReport == 0) {
        Report(share * (hundredths - std::exchange(reported, hundredths)) / 100);
      }
      return cancelled_ ? 1 : used;
    };
    area.PutBack(Anneal(timetable, stats::StreamOf({effort_.seed, index}), effort_used), starts);
    return Report(share * (100 - reported) / 100) ? absl::OkStatus() : Cancelled();
  }

 private:
  static constexpr int64_t kStepsPerReport = 1024;

  // How much of its effort an area has used, from 0 to 1. It has `share` of the tasks, and `began`
  // is the time that had been used when its search began.
  double EffortUsed(double share, double began, int64_t steps) const {
    const double allowed =
        effort_.time_used ? std::min(1 - began, share * effort_.threads) : share * effort_.steps;
    const double spent = effort_.time_used ? effort_.time_used() - began : steps;
    return spent < allowed ? spent / allowed : 1;
  }

  // Returns whether to go on.
  bool Report(double more_done) {
    const double done = done_ += more_done;
    if (!monitor_(std::min(1.0, done))) cancelled_ = true;
    return !cancelled_;
  }

  const Model& model_;
  const Effort& effort_;
  const Monitor& monitor_;
  std::atomic<double> done_ = 0;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace

Starts Baseline(const Model& model) {
  Starts starts(model.task_count);
  for (const Area& area : model.areas) {
    Timetable timetable(area);
    PlaceWhenDue(timetable);
    area.PutBack(timetable.starts(), starts);
  }
  return starts;
}

absl::StatusOr<Starts> Optimise(const Model& model, const Effort& effort, const Monitor& monitor) {
  std::vector<size_t> order;
  for (size_t i = 0; i < model.areas.size(); ++i) {
    if (!model.areas[i].tasks.empty()) order.push_back(i);
  }
  // With the largest first, the threads finish at about the same time.
  std::ranges::stable_sort(order, std::greater(),
                           [&](size_t area) { return model.areas[area].tasks.size(); });
  Starts starts(model.task_count);
  SharedSearch search(model, effort, monitor);
  RETURN_IF_ERROR(ParallelFor(order.size(), effort.threads, Unwatched,
                              [&](size_t i) { return search.Run(order[i], starts); }));
  return starts;
}

}  // namespace fabtrack::scheduling
