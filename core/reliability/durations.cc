#include "core/reliability/durations.h"

#include <cmath>
#include <tuple>

#include "absl/algorithm/container.h"

namespace fabtrack::reliability {

DurationStatistics Summarise(std::vector<Spell> spells) {
  absl::c_sort(spells, [](const Spell& a, const Spell& b) {
    return std::tie(a.length, a.open) < std::tie(b.length, b.open);
  });
  DurationStatistics statistics;
  double mean = 0;
  double squares = 0;  // About the mean, by Welford's method.
  double surviving = 1;
  size_t at_risk = spells.size();
  for (const Spell& spell : spells) {
    const double hazard = 1 / static_cast<double>(at_risk--);
    if (spell.open) {
      ++statistics.open;
      continue;
    }
    const double hours = ToHours(spell.length);
    const double deviation = hours - mean;
    mean += deviation / ++statistics.finished;
    squares += deviation * (hours - mean);
    statistics.mean = mean;
    statistics.longest = hours;

    surviving *= 1 - hazard;
    const auto reach = [&](std::optional<double>& percentile, double share) {
      constexpr double kRounding = 1e-9;
      if (!percentile && surviving <= 1 - share + kRounding) percentile = hours;
    };
    reach(statistics.median, 0.5);
    reach(statistics.percentile_90, 0.9);
    reach(statistics.percentile_99, 0.99);
  }
  if (statistics.finished > 1) {
    statistics.standard_deviation = std::sqrt(squares / (statistics.finished - 1));
  }
  return statistics;
}

}  // namespace fabtrack::reliability
