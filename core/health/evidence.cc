#include "core/health/evidence.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace fabtrack::health {

double EvidenceOf(absl::Span<const Signal> signals) {
  struct AtAge {
    std::vector<double> failing;
    std::vector<double> all;
  };
  std::map<size_t, AtAge> by_index;
  for (const Signal& signal : signals) {
    if (!signal.failed || signal.by_age.empty() || std::isnan(signal.by_age.back())) continue;
    by_index[signal.by_age.size() - 1].failing.push_back(signal.by_age.back());
  }
  for (const Signal& signal : signals) {
    for (auto& [index, values] : by_index) {
      if (index >= signal.by_age.size()) break;
      if (!std::isnan(signal.by_age[index])) values.all.push_back(signal.by_age[index]);
    }
  }
  double excess = 0;
  double variance = 0;
  for (auto& [index, values] : by_index) {
    std::ranges::sort(values.all);
    const auto count = static_cast<double>(values.all.size());
    for (const double own : values.failing) {
      const auto same = std::ranges::equal_range(values.all, own);
      const auto lead = (same.begin() - values.all.begin()) - (values.all.end() - same.end());
      excess += static_cast<double>(lead) / (2 * count);
      variance += (1 - (1 / (count * count))) / 12;
    }
  }
  return variance > 0 ? excess / std::sqrt(variance) : 0;
}

}  // namespace fabtrack::health
