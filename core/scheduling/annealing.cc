#include "core/scheduling/annealing.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "core/scheduling/stepper.h"

namespace fabtrack::scheduling {
namespace {

constexpr int kStepsPerTemperature = 32;
constexpr double kDescentStepsPerTask = 30;
constexpr int kMostRoundsWithoutGain = 30;
constexpr double kLeastGain = 1e-7;  // A smaller one may be an error of rounding.

// One cooling of the best schedule so far.
struct Cooling {
  // Where it begins between the cold (0) and the hot (1) temperature, on a logarithmic scale.
  double heat = 0;
  double steps_per_pair_of_tasks = 0;
  double most_effort = 0;  // As a share of what is left. It cools faster to keep within that.
};

// A round has one of each. The first keeps the schedule's outline, and the second forgets it.
constexpr Cooling kMildCooling = {.heat = 0.6, .steps_per_pair_of_tasks = 40, .most_effort = 0.15};
constexpr Cooling kFullCooling = {.heat = 1, .steps_per_pair_of_tasks = 200, .most_effort = 1};

struct Temperatures {
  double hot = 0;
  double cold = 0;
};

class Annealer {
 public:
  Annealer(Timetable& timetable, const stats::Random& random,
           absl::FunctionRef<double(int64_t)> effort_used)
      : timetable_(timetable),
        stepper_(timetable, random),
        effort_used_(effort_used),
        best_(timetable.starts()),
        has_moved_(best_.size()) {}

  Starts Run() && {
    const double tasks = stepper_.movable().size();
    if (tasks == 0) return std::move(best_);
    used_ = effort_used_(0);
    while (steps_ < kDescentStepsPerTask * tasks && used_ < 1) TakeSteps(0);
    for (int fruitless = 0; fruitless < kMostRoundsWithoutGain && used_ < 1; ++fruitless) {
      const int64_t gains_before = gains_;
      Cool(kMildCooling);
      if (used_ < 1) Cool(kFullCooling);
      if (gains_ > gains_before) fruitless = -1;
    }
    return std::move(best_);
  }

 private:
  // Goes by what each task adds to the cost of the best schedule. The mean is high enough to get
  // past the dearest tasks, and the median is not swayed by them.
  Temperatures ChooseTemperatures() {
    std::vector<double> costs;
    for (const int task : stepper_.movable()) {
      const double cost = timetable_.Lift(task);
      timetable_.Place(task, best_[task]);
      if (cost > kLeastGain) costs.push_back(cost);
    }
    if (costs.empty()) return {kLeastGain, kLeastGain};
    std::ranges::sort(costs);
    const double mean = std::accumulate(costs.begin(), costs.end(), 0.0) / costs.size();
    return {10 * mean, 0.05 * std::min(mean, costs[(costs.size() - 1) / 2])};
  }

  void Cool(const Cooling& cooling) {
    timetable_.Assign(best_);
    above_best_ = 0;
    const auto [hot, cold] = ChooseTemperatures();
    const double tasks = stepper_.movable().size();
    const double steps = cooling.steps_per_pair_of_tasks * tasks * tasks;
    const double effort = cooling.most_effort * (1 - used_);
    const int64_t steps_before = steps_;
    const double used_before = used_;
    for (double done = 0; done < 1;) {
      TakeSteps(cold * std::pow(hot / cold, cooling.heat * (1 - done)));
      done = std::max((steps_ - steps_before) / steps, (used_ - used_before) / effort);
    }
  }

  void TakeSteps(double temperature) {
    for (int i = 0; i < kStepsPerTemperature; ++i) {
      above_best_ += stepper_.Step(temperature);
      for (const Stepper::Change& change : stepper_.changes()) {
        if (!has_moved_[change.task]) moved_.push_back(change.task);
        has_moved_[change.task] = true;
      }
      if (above_best_ < -kLeastGain) KeepAsBest();
    }
    steps_ += kStepsPerTemperature;
    used_ = effort_used_(steps_);
  }

  void KeepAsBest() {
    for (const int task : moved_) {
      best_[task] = timetable_.starts()[task];
      has_moved_[task] = false;
    }
    moved_.clear();
    above_best_ = 0;
    ++gains_;
  }

  Timetable& timetable_;
  Stepper stepper_;
  absl::FunctionRef<double(int64_t)> effort_used_;
  int64_t steps_ = 0;
  double used_ = 0;

  Starts best_;
  int64_t gains_ = 0;      // How often `best_` has improved.
  double above_best_ = 0;  // By how much the timetable costs more.
  // The tasks whose starts may differ from `best_`, as a list and by task.
  std::vector<int> moved_;
  std::vector<bool> has_moved_;
};

}  // namespace

Starts Anneal(Timetable& timetable, const stats::Random& random,
              absl::FunctionRef<double(int64_t steps)> effort_used) {
  return Annealer(timetable, random, effort_used).Run();
}

}  // namespace fabtrack::scheduling
