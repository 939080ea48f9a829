#include "core/reliability/trend.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "core/stats/quantiles.h"

namespace fabtrack::reliability {
namespace {

constexpr int64_t kMostFailuresForExact = 50;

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
    const double variance = r * (r - 1) * ((2 * r) + 5) / 72;
    return stats::NormalProbability((count - (r * (r - 1) / 4)) / std::sqrt(variance));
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
