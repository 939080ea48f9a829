#include "core/queueing/optimiser.h"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "absl/strings/str_format.h"

namespace fabtrack::queueing {
namespace {

// What the searches minimise. For a stable plan it is negative, and falls as cycle time does. For
// any other it is the amount of overload, which leads a search back toward the stable plans.
double Badness(const ToolSet& set, const Cycles& cycles) {
  const Stops stops = StopsOf(set, cycles);
  if (const std::optional<double> time = CycleTimeOf(set, stops)) return -set.service_time / *time;
  return stops.down_share + (set.arrival_rate * set.service_time / set.tools) - 1;
}

// Cycle time rises with each of two sums, the down share and the squares, and both are convex in
// the cycles. So the optimum minimises squares + price x down share for some price, which it does
// class by class. That leaves one number to search for, however many classes there are.
class Frontier {
 public:
  explicit Frontier(const ToolSet& set) : set_(&set), cycles_(set.pm_classes.size()) {}

  // The rising square roots of the prices at which some class meets a bound. Between two, cycles
  // vary smoothly, and about in proportion to the root.
  std::vector<double> Corners() const {
    std::vector<double> roots = {0};
    for (const PmClass& pm : set_->pm_classes) {
      if (pm.setup == 0 || pm.work == 0) continue;
      for (const double bound : {pm.min_cycle, pm.max_cycle}) {
        const double work = pm.work * bound / pm.cycle;
        roots.push_back(std::sqrt(
            std::max(0.0, (1 + (pm.cv * pm.cv)) * ((work * work / pm.setup) - pm.setup))));
      }
    }
    std::ranges::sort(roots);
    roots.erase(std::unique(roots.begin(), roots.end()), roots.end());
    return roots;
  }

  const Cycles& At(double root) {
    for (size_t i = 0; i < cycles_.size(); ++i) {
      const PmClass& pm = set_->pm_classes[i];
      const double best = pm.cycle / pm.work *
                          std::sqrt(pm.setup * (pm.setup + (root * root / (1 + (pm.cv * pm.cv)))));
      cycles_[i] = std::clamp(best, pm.min_cycle, pm.max_cycle);
    }
    return cycles_;
  }

  // The best plan between two corners. A simplex search can get stuck on a bound, so it varies an
  // unbounded angle, whose sine swings between the corners. If NLopt gives up, it leaves the best
  // angle that it has seen.
  const Cycles& BestBetween(double low, double high) {
    low_ = low;
    high_ = high;
    const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> search(
        nlopt_create(NLOPT_LN_NELDERMEAD, 1), nlopt_destroy);
    const auto objective = [](unsigned /*size*/, const double* angle, double* /*gradient*/,
                              void* data) {
      Frontier& self = *static_cast<Frontier*>(data);
      return Badness(*self.set_, self.AtAngle(*angle));
    };
    nlopt_set_min_objective(search.get(), objective, this);
    nlopt_set_initial_step1(search.get(), 0.5);
    nlopt_set_xtol_abs1(search.get(), 1e-7);
    nlopt_set_maxeval(search.get(), 200);
    double angle = 0;
    double least = 0;
    nlopt_optimize(search.get(), &angle, &least);
    return AtAngle(angle);
  }

 private:
  const Cycles& AtAngle(double angle) {
    return At(std::lerp(low_, high_, (1 + std::sin(angle)) / 2));
  }

  const ToolSet* set_;
  Cycles cycles_;
  double low_ = 0;
  double high_ = 0;
};

absl::Status Overloaded(const ToolSet& set, const Stops& fewest) {
  const double availability = 1 - fewest.down_share;
  if (availability <= 0) {
    return absl::FailedPreconditionError(
        absl::StrFormat("pm_classes: even at the longest cycles, stops take %.0f%% of a tool's "
                        "time; check their hours",
                        100 * fewest.down_share));
  }
  return absl::FailedPreconditionError(
      absl::StrFormat("arrivals_per_hour: no plan is stable; at the longest cycles the tools carry "
                      "under %.6g an hour, and %.6g takes %.0f tools",
                      set.tools * availability / set.service_time, set.arrival_rate,
                      std::floor(set.arrival_rate * set.service_time / availability) + 1));
}

struct Splits {
  double fewest = 0;
  double parts = 0;
  double most = 0;
};

Cycles CyclesOf(const ToolSet& set, const std::vector<Splits>& splits) {
  Cycles cycles(splits.size());
  for (size_t i = 0; i < splits.size(); ++i) cycles[i] = set.pm_classes[i].cycle / splits[i].parts;
  return cycles;
}

// Takes the first step, of one class or of two together, that is an improvement.
bool Improve(const ToolSet& set, std::vector<Splits>& splits) {
  const double before = Badness(set, CyclesOf(set, splits));
  const auto fits = [](const Splits& each) {
    return each.parts >= each.fewest && each.parts <= each.most;
  };
  for (size_t i = 0; i < splits.size(); ++i) {
    for (size_t j = i; j < splits.size(); ++j) {
      for (const auto& [first, second] :
           {std::pair(1, 0), {-1, 0}, {1, -1}, {-1, 1}, {1, 1}, {-1, -1}}) {
        if ((second == 0) != (i == j)) continue;
        splits[i].parts += first;
        splits[j].parts += second;
        if (fits(splits[i]) && fits(splits[j]) && Badness(set, CyclesOf(set, splits)) < before)
          return true;
        splits[i].parts -= first;
        splits[j].parts -= second;
      }
    }
  }
  return false;
}

}  // namespace

absl::StatusOr<Cycles> OptimalCycles(const ToolSet& set) {
  Cycles longest;
  for (const PmClass& pm : set.pm_classes) longest.push_back(pm.max_cycle);
  if (!CycleTimeOf(set, StopsOf(set, longest))) return Overloaded(set, StopsOf(set, longest));

  // Nothing proves that there is only one valley, so each stretch gets a search of its own.
  Frontier frontier(set);
  Cycles best = longest;
  const auto consider = [&](const Cycles& cycles) {
    if (Badness(set, cycles) < Badness(set, best)) best = cycles;
  };
  const std::vector<double> corners = frontier.Corners();
  for (const double corner : corners) consider(frontier.At(corner));
  for (size_t i = 1; i < corners.size(); ++i)
    consider(frontier.BestBetween(corners[i - 1], corners[i]));
  return best;
}

std::optional<Cycles> BestWholeSplit(const ToolSet& set, const Cycles& optimal) {
  constexpr int kMaxSteps = 2'000;
  std::vector<Splits> splits;
  for (size_t i = 0; i < optimal.size(); ++i) {
    const PmClass& pm = set.pm_classes[i];
    const double fewest = pm.FewestParts();
    const double most = pm.MostParts();
    if (most < fewest) return std::nullopt;
    splits.push_back({fewest, std::clamp(std::round(pm.cycle / optimal[i]), fewest, most), most});
  }
  for (int step = 0; step < kMaxSteps && Improve(set, splits); ++step) continue;
  const Cycles cycles = CyclesOf(set, splits);
  return CycleTimeOf(set, StopsOf(set, cycles)) ? std::optional(cycles) : std::nullopt;
}

std::vector<CurvePoint> CurveOf(const ToolSet& set, Cycles optimal, size_t pm_class) {
  constexpr int kSteps = 40;
  const double longest = set.pm_classes[pm_class].max_cycle;
  const double shortest = std::max(set.pm_classes[pm_class].min_cycle, optimal[pm_class] / 5);
  std::vector<double> cycles = {optimal[pm_class], shortest, longest};
  for (int step = 1; step < kSteps; ++step)
    cycles.push_back(shortest * std::pow(longest / shortest, 1.0 * step / kSteps));
  std::ranges::sort(cycles);
  cycles.erase(std::unique(cycles.begin(), cycles.end()), cycles.end());
  std::vector<CurvePoint> curve;
  for (const double cycle : cycles) {
    optimal[pm_class] = cycle;
    if (const auto time = CycleTimeOf(set, StopsOf(set, optimal))) curve.push_back({cycle, *time});
  }
  return curve;
}

}  // namespace fabtrack::queueing
