// Health as a Markov chain that ages, after A. Chen. Its step is one period of productive time.

#ifndef FABTRACK_CORE_HEALTH_CHAIN_H_
#define FABTRACK_CORE_HEALTH_CHAIN_H_

#include <array>
#include <cstdint>

namespace fabtrack::health {

// A band of 5 points of score, from 1 (the worst) to 20, or failure, which absorbs.
using Band = int;
inline constexpr Band kFailed = 0;
inline constexpr Band kBestBand = 20;
inline constexpr double kBandWidth = 5;

Band BandOf(double score);

// The chance of each band, by its number.
using Row = std::array<double, kBestBand + 1>;
using Matrix = std::array<Row, kBestBand + 1>;  // Row 0 is not used.

// Ages a row by `periods`. In each, the mass L below its likeliest band grows by the share `ageing`
// of itself, up to 1, at the cost of the rest. Of two likeliest bands the worse counts.
void AgeRow(double ageing, int64_t periods, Row& row);

struct Chain {
  // The matrix that takes an entity from `age` to the next.
  Matrix At(int64_t age) const;

  Matrix young = {};  // At age 0.
  double ageing = 0;  // The paper's U.

  bool operator==(const Chain&) const = default;
};

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_CHAIN_H_
