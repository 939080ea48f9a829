#include "core/reliability/trend.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "core/stats/quantiles.h"

namespace fabtrack::reliability {
namespace {

constexpr int64_t kMostFailuresForExact = 50;

// What the standard prints for one confidence.
struct StandardLevel {
  double confidence;
  double z;
  // Table A1-5: the most reversals that show decay, from 4 to 12 failures, or -1 for none.
  std::array<int, 9> most_for_decay;
};

constexpr auto kStandardLevels = std::to_array<StandardLevel>({
    {0.9, 1.282, {0, 1, 3, 5, 8, 11, 14, 18, 23}},
    {0.95, 1.645, {0, 1, 2, 4, 6, 9, 12, 16, 20}},
    {0.99, 2.33, {-1, 0, 1, 2, 4, 6, 9, 12, 16}},
});

double DeviationOfReversals(double r) { return std::sqrt(r * (r - 1) * ((2 * r) + 5) / 72); }

// Counts the pairs of gaps of which the later is the longer, and a tie as one half. It counts
// during a merge sort, which leaves `gaps` sorted.
double CountReversals(absl::Span<double> gaps) {
  if (gaps.size() < 2) return 0;
  const absl::Span<double> early = gaps.first(gaps.size() / 2);
  const absl::Span<double> late = gaps.subspan(early.size());
  double reversals = CountReversals(early) + CountReversals(late);
  size_t shorter = 0;
  size_t no_longer = 0;
  for (const double gap : late) {
    while (shorter < early.size() && early[shorter] < gap) ++shorter;
    while (no_longer < early.size() && early[no_longer] <= gap) ++no_longer;
    reversals += static_cast<double>(shorter + no_longer) / 2;
  }
  std::inplace_merge(gaps.begin(), late.begin(), gaps.end());
  return reversals;
}

// The chance of at most `count` reversals with no trend. The k-th gap adds from 0 to k - 1 of them,
// each as likely as the others.
double ChanceOfAtMost(double count, int64_t failures) {
  const auto r = static_cast<double>(failures);
  if (failures > kMostFailuresForExact) {
    return stats::NormalProbability((count - (r * (r - 1) / 4)) / DeviationOfReversals(r));
  }
  std::vector<double> chances(static_cast<size_t>(count) + 1);
  chances[0] = 1;
  for (int64_t k = 2; k <= failures; ++k) {
    for (int64_t total = std::ssize(chances) - 1; total >= 0; --total) {
      const auto first = chances.begin() + std::max<int64_t>(0, total - k + 1);
      chances[total] = std::accumulate(first, chances.begin() + total + 1, 0.0) / k;
    }
  }
  return std::accumulate(chances.begin(), chances.end(), 0.0);
}

TrendTest Conclude(double statistic, double p_value, bool leans_to_growth, double confidence) {
  const Verdict leaning = leans_to_growth ? Verdict::kGrowth : Verdict::kDecay;
  return {p_value < 1 - confidence ? leaning : Verdict::kNoTrend, statistic, p_value};
}

}  // namespace

TrendTest JudgeReversals(double reversals, int64_t failures, double confidence) {
  if (failures < kFewestFailuresForTrend) return {.statistic = reversals};
  const double pairs = static_cast<double>(failures) * static_cast<double>(failures - 1) / 2;
  // The distribution is symmetric. A half is rounded toward no trend.
  const double tail = std::ceil(std::min(reversals, pairs - reversals));
  return Conclude(reversals, ChanceOfAtMost(tail, failures), reversals > pairs / 2, confidence);
}

std::optional<Verdict> StandardVerdict(double reversals, int64_t failures, double confidence) {
  const auto* const level = std::ranges::find_if(kStandardLevels, [&](const StandardLevel& each) {
    return std::abs(each.confidence - confidence) < 1e-9;
  });
  if (level == kStandardLevels.end()) return std::nullopt;
  if (failures < kFewestFailuresForTrend) return Verdict::kTooFewFailures;
  const auto r = static_cast<double>(failures);
  const double pairs = r * (r - 1) / 2;
  const double most_for_decay =
      failures <= kMostFailuresInStandardTable
          ? level->most_for_decay[failures - kFewestFailuresForTrend]
          : std::floor((pairs / 2) - (level->z * DeviationOfReversals(r)) + 0.5);
  if (reversals <= most_for_decay) return Verdict::kDecay;
  return reversals >= pairs - most_for_decay ? Verdict::kGrowth : Verdict::kNoTrend;
}

TrendTest TestReversals(absl::Span<const double> times, double confidence) {
  std::vector<double> gaps(times.size());
  std::adjacent_difference(times.begin(), times.end(), gaps.begin());
  return JudgeReversals(CountReversals(absl::MakeSpan(gaps)), std::ssize(times), confidence);
}

TrendTest TestLaplace(absl::Span<const double> times, double end, double confidence) {
  if (std::ssize(times) < kFewestFailuresForTrend) return {};
  const auto count = static_cast<double>(times.size());
  const double mean = std::accumulate(times.begin(), times.end(), 0.0) / count;
  const double statistic = ((mean / end) - 0.5) * std::sqrt(12 * count);
  return Conclude(statistic, stats::NormalProbability(-std::abs(statistic)), statistic < 0,
                  confidence);
}

}  // namespace fabtrack::reliability
