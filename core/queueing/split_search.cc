#include "core/queueing/split_search.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"

namespace fabtrack::queueing {
namespace {

// No new round of a search starts after this much work, which takes a core about two seconds.
constexpr double kMaxSearchSteps = 2e8;

using Parts = std::vector<double>;  // A whole number for each PM class.

// A plan's parts from its cycles, or its cycles from its parts.
std::vector<double> DivideWholeCycles(const ToolSet& set, std::vector<double> divisors) {
  for (size_t i = 0; i < divisors.size(); ++i) divisors[i] = set.pm_classes[i].cycle / divisors[i];
  return divisors;
}

Parts PartsOf(const ToolSet& set, const Cycles& cycles) {
  Parts parts = DivideWholeCycles(set, cycles);
  for (double& each : parts) each = std::round(each);
  return parts;
}

double SumOf(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// Adds the plans that have one part less of one class, or half as many, and the plan that has half
// as many of all. The halves let a search cross a long way in few rounds.
void AddSimpler(const ToolSet& set, const Parts& parts, std::set<Parts>& plans) {
  Parts all_halved = parts;
  for (size_t i = 0; i < parts.size(); ++i) {
    const double fewest = set.pm_classes[i].FewestParts();
    all_halved[i] = std::max(fewest, std::ceil(parts[i] / 2));
    Parts other = parts;
    for (const double count : {std::max(fewest, parts[i] - 1), all_halved[i]}) {
      other[i] = count;
      plans.insert(other);
    }
  }
  plans.insert(all_halved);
}

void AddNeighbours(const ToolSet& set, const Parts& parts, std::set<Parts>& plans) {
  AddSimpler(set, parts, plans);
  for (size_t i = 0; i < parts.size(); ++i) {
    Parts other = parts;
    if (++other[i] <= set.pm_classes[i].MostParts()) plans.insert(other);
  }
}

using Tried = std::map<Parts, RunMeans>;

const Tried::value_type& BestOf(const Tried& tried) {
  return *std::ranges::min_element(tried, {}, [](const auto& each) { return SumOf(each.second); });
}

const Tried::value_type& PickOf(const Tried& tried) {
  const RunMeans& best = BestOf(tried).second;
  return *std::ranges::min_element(tried, {}, [&](const auto& each) {
    const auto& [parts, means] = each;
    const bool is_worse = SavedPct(means, best).lower > 0;
    return std::tuple(is_worse, SumOf(parts), SumOf(means));
  });
}

}  // namespace

stats::Interval SavedPct(const RunMeans& base, const RunMeans& plan) {
  // The interval of a ratio of means is that of each run's departure from the ratio.
  const double ratio = SumOf(plan) / SumOf(base);
  const double base_mean = SumOf(base) / base.size();
  std::vector<double> saved(base.size());
  for (size_t run = 0; run < saved.size(); ++run)
    saved[run] = 100 * (1 - ratio - ((plan[run] - (ratio * base[run])) / base_mean));
  return stats::MeanOf(saved).value_or(stats::Interval());
}

Cycles FewestParts(const ToolSet& set) {
  Cycles cycles;
  for (const PmClass& pm : set.pm_classes) cycles.push_back(pm.cycle / pm.FewestParts());
  return cycles;
}

absl::StatusOr<SplitsFound> SearchSplits(const Queue& queue, const Cycles& whole_split,
                                         const ExperimentSize& size, uint64_t stream,
                                         size_t threads, const Monitor& monitor) {
  const ToolSet& set = queue.set;
  const Cycles fewest = FewestParts(set);
  SplitsFound found = {fewest, fewest};
  Experiment experiment(queue, size, stream, threads);
  Tried tried;
  std::set<Parts> wanted = {PartsOf(set, fewest), PartsOf(set, whole_split)};
  AddNeighbours(set, PartsOf(set, whole_split), wanted);
  // The number of rounds is not known, so each is reported as half of what is left.
  for (double left = 1; tried.size() * size.steps < kMaxSearchSteps; left /= 2) {
    std::vector<Cycles> plans;
    for (const Parts& parts : wanted) {
      const Cycles cycles = DivideWholeCycles(set, parts);
      if (!tried.contains(parts) && Settles(queue, size, cycles)) plans.push_back(cycles);
    }
    if (plans.empty()) break;
    ASSIGN_OR_RETURN(std::vector<RunMeans> means,
                     experiment.Try(plans, PartOf(monitor, 1 - left, 1 - (left / 2))));
    for (size_t i = 0; i < plans.size(); ++i) tried[PartsOf(set, plans[i])] = std::move(means[i]);

    const Parts& best = BestOf(tried).first;
    const Parts& pick = PickOf(tried).first;
    found = {DivideWholeCycles(set, best), DivideWholeCycles(set, pick)};
    wanted.clear();
    AddNeighbours(set, best, wanted);
    AddSimpler(set, pick, wanted);
  }
  return found;
}

}  // namespace fabtrack::queueing
