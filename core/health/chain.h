// The model of how health declines: a Markov chain that ages, after the report by A. Chen that
// capability.h cites.
//
// Health scores are grouped into bands. In each step, which is one period of productive time, an
// entity moves from its band to another, stays, or fails. The chances depend only on its band and
// its age, which is the number of periods since it was last renewed by a PM or repair. With age,
// the chances of the worse bands grow.

#ifndef FABTRACK_CORE_HEALTH_CHAIN_H_
#define FABTRACK_CORE_HEALTH_CHAIN_H_

#include <array>
#include <cstdint>

namespace fabtrack::health {

// A band covers 5 points of score: band 1 is the scores under 5, and band 20 those from 95 up. Band
// 0 stands for failure, which the chain never leaves.
using Band = int;
inline constexpr Band kFailed = 0;
inline constexpr Band kBestBand = 20;
inline constexpr double kBandWidth = 5;

Band BandOf(double score);

// The chance of being in each band after a step, indexed by band. The chances add up to 1.
using Row = std::array<double, kBestBand + 1>;

// matrix[from][to] is the chance of a step between two bands. Row 0 (failure) is not used.
using Matrix = std::array<Row, kBestBand + 1>;

// Makes `row` older by `periods`. In each period, the total chance of the bands below the likeliest
// one grows by the share `ageing` of itself, up to 1, and the other chances shrink to make room.
// For example, an `ageing` of 0.1 turns a total of 0.2 into 0.22. Of two equally likely bands the
// worse counts as the likeliest. A row with no chance below its likeliest band never changes.
void AgeRow(double ageing, int64_t periods, Row& row);

struct Chain {
  // Returns the chances of the step from `age` to `age + 1`.
  Matrix At(int64_t age) const;

  Matrix young = {};  // The chances at age 0.
  double ageing = 0;  // The rate for AgeRow(), which the paper calls U. 0 means no ageing.

  bool operator==(const Chain&) const = default;
};

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_CHAIN_H_
