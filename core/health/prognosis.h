// What the chain foresees for an entity, and when a PM is cheapest.
//
// From some band at age m, with T the periods to failure, a PM after k periods costs
//
//   (C + K P(T <= k)) / (m + E[min(k, T)])   for each period,
//
// where C is a PM's cost and C + K a breakdown's. If k = 1 is cheapest, the PM is due now.

#ifndef FABTRACK_CORE_HEALTH_PROGNOSIS_H_
#define FABTRACK_CORE_HEALTH_PROGNOSIS_H_

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "core/health/chain.h"

namespace fabtrack::health {

inline constexpr int64_t kMaxHorizon = 20'000;  // Periods.

enum class CostRule : uint8_t {
  kCycle,
  kRemaining,  // The paper's, with no m. It fires only where the hazard jumps by C / K at once.
};

struct Costs {
  double pm = 1;
  double breakdown = 10;
  CostRule rule = CostRule::kCycle;

  bool operator==(const Costs&) const = default;
};

struct Prognosis {
  struct Point {
    double failure_probability = 0;
    double cost = 0;
  };

  // For k = 1, 2 and so on, until failure is all but certain or kMaxHorizon is reached.
  std::vector<Point> curve;
  std::optional<double> remaining_life;  // E[T]; none if much of it lies beyond kMaxHorizon.
  std::optional<int64_t> best_wait;      // k*; none if no PM is cheaper than running to failure.
};

Prognosis Foresee(const Chain& chain, const Costs& costs, Band band, int64_t age);

// Says when a PM is due. Confirming that k* is 1 takes the whole curve, so it remembers its
// answers.
class Alarm {
 public:
  Alarm(const Chain& chain, const Costs& costs) : chain_(chain), costs_(costs) {}

  bool IsDue(Band band, int64_t age);

  // The score under which the best band that is due lies; 0 if none is due.
  double Boundary(int64_t age);

 private:
  Chain chain_;
  Costs costs_;
  std::map<int64_t, std::array<std::optional<bool>, kBestBand + 1>> known_;  // By age and band.
};

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_PROGNOSIS_H_
