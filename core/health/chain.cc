#include "core/health/chain.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fabtrack::health {

Band BandOf(double score) {
  return std::clamp(static_cast<Band>(score / kBandWidth) + 1, 1, kBestBand);
}

// As long as the likeliest band stays the same, ageing only scales the chances on either side of
// it. So all the periods until another band overtakes it are done in one jump.
void AgeRow(double ageing, int64_t periods, Row& row) {
  while (periods > 0 && ageing > 0) {
    auto* const peak = std::max_element(row.begin(), row.end());
    const double below = std::accumulate(row.begin(), peak, 0.0);
    if (below == 0) return;
    const double rest = std::accumulate(peak, row.end(), 0.0);

    double steps = 1;
    double growth = 1 + ageing;
    if (periods > 1) {
      const double rival = *std::max_element(row.begin(), peak);
      const double overtaking = *peak / ((rival * rest) + (*peak * below));
      steps = std::clamp(std::ceil(std::log(overtaking) / std::log1p(ageing)), 1.0,
                         static_cast<double>(periods));
      growth = std::pow(growth, steps);
    }
    const double moved = std::min(below * (growth - 1), rest);
    const double gain = 1 + (moved / below);
    const double loss = 1 - (moved / rest);
    std::for_each(row.begin(), peak, [&](double& chance) { chance *= gain; });
    std::for_each(peak, row.end(), [&](double& chance) { chance *= loss; });
    periods -= static_cast<int64_t>(steps);
  }
}

Matrix Chain::At(int64_t age) const {
  Matrix aged = young;
  for (Band band = 1; band <= kBestBand; ++band) AgeRow(ageing, age, aged[band]);
  return aged;
}

}  // namespace fabtrack::health
