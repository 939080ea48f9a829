#include "core/health/replay.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "absl/algorithm/container.h"

namespace fabtrack::health {

void Book(const Life& life, double pm_age, const Costs& costs, Outcome& outcome) {
  const bool failed = life.failed && life.length <= pm_age;
  outcome.cost += failed ? costs.breakdown : costs.pm;
  outcome.periods += std::min(life.length, pm_age);
  ++(failed ? outcome.failures : outcome.pms);
}

void Book(absl::Span<const Life> lives, absl::Span<const double> pm_ages, const Costs& costs,
          Outcome& outcome) {
  for (size_t i = 0; i < lives.size(); ++i) Book(lives[i], pm_ages[i], costs, outcome);
}

absl::StatusOr<std::vector<double>> PmAgesByChain(const Chain& chain, const Costs& costs,
                                                  int64_t lead, absl::Span<const Life> lives,
                                                  const Monitor& monitor) {
  Alarm alarm(chain, costs, lead);
  std::vector<double> pm_ages(lives.size(), kNever);
  for (size_t i = 0; i < lives.size(); ++i) {
    if (!monitor(static_cast<double>(i) / lives.size())) return Cancelled();
    for (int64_t age = 1; age <= std::ssize(lives[i].bands) && pm_ages[i] == kNever; ++age) {
      const std::optional<Band> band = lives[i].bands[age - 1];
      if (band && alarm.IsDue(*band, age)) pm_ages[i] = static_cast<double>(age + lead);
    }
  }
  return pm_ages;
}

// Between failures waiting only gains, so the best whole age is the last before some failure.
double BestFixedAge(absl::Span<const Life> lives, const Costs& costs) {
  std::vector<std::pair<double, bool>> ends;  // With whether it is censored.
  for (const Life& life : lives) ends.emplace_back(life.length, !life.failed);
  absl::c_sort(ends);
  std::map<double, double> cost_by_age;
  double survival = 1;
  double mean_life = 0;
  double reached = 0;
  const auto cost_at = [&](double age) {
    return (costs.breakdown - ((costs.breakdown - costs.pm) * survival)) /
           (mean_life + (survival * (age - reached)));
  };
  for (size_t i = 0; i < ends.size(); ++i) {
    const auto [length, censored] = ends[i];
    if (censored) continue;
    const double age = std::ceil(length) - 1;
    if (age >= std::max(reached, 1.0)) cost_by_age[age] = cost_at(age);
    mean_life += survival * (length - std::exchange(reached, length));
    survival *= 1 - (1.0 / (ends.size() - i));
  }
  cost_by_age[kNever] = cost_at(ends.back().first);
  return absl::c_min_element(cost_by_age,
                             [](const auto& a, const auto& b) { return a.second < b.second; })
      ->first;
}

std::vector<size_t> DealIntoFolds(absl::Span<const Life> lives, size_t folds) {
  std::vector<size_t> fold_of(lives.size());
  size_t dealt = 0;
  for (const bool failed : {true, false}) {
    for (size_t i = 0; i < lives.size(); ++i) {
      if (lives[i].failed == failed) fold_of[i] = dealt++ % folds;
    }
  }
  return fold_of;
}

std::vector<double> HeldOutFixedAges(absl::Span<const Life> lives, const Costs& costs) {
  constexpr size_t kFolds = 10;
  const std::vector<size_t> fold_of = DealIntoFolds(lives, kFolds);
  std::vector<double> ages(lives.size());
  for (size_t fold = 0; fold < kFolds; ++fold) {
    std::vector<Life> others;
    for (size_t i = 0; i < lives.size(); ++i) {
      if (fold_of[i] != fold) others.push_back({{}, lives[i].length, lives[i].failed});
    }
    const double age = BestFixedAge(others, costs);
    for (size_t i = 0; i < lives.size(); ++i) {
      if (fold_of[i] == fold) ages[i] = age;
    }
  }
  return ages;
}

}  // namespace fabtrack::health
