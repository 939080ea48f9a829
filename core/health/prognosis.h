// Predicts when an entity will fail and when preventive maintenance (PM) is cheapest, from the
// Markov chain of chain.h. Ages and waits are in periods of productive time.
//
// Take an entity of age m in some health band, and let T be the number of periods until it fails.
// If its PM is planned for k periods from now, its expected cost for each period of its life is
//
//   (C + K P(T <= k)) / (m + E[min(k, T)])
//
// where C is the cost of a PM and C + K that of a breakdown. If k = 1 is cheapest, the PM is due
// now. The formula assumes that a PM and a repair both make the entity as good as new.

#ifndef FABTRACK_CORE_HEALTH_PROGNOSIS_H_
#define FABTRACK_CORE_HEALTH_PROGNOSIS_H_

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "core/health/chain.h"

namespace fabtrack::health {

inline constexpr int64_t kMaxHorizon = 20'000;  // The most periods that are looked ahead.

// What a health rule's PMs go by.
enum class Method : uint8_t {
  kNone,      // None is pinned, or there are too few failures to choose one.
  kFixedAge,  // The age that was cheapest on past lives.
  kChain,     // The Markov chain of chain.h.
  kWear,      // The wear model, which learns from raw sensor readings.
};

enum class CostRule : uint8_t {
  kCycle,  // The formula above, which spreads the cost over the whole life.
  // The formula of Chen's paper, which leaves out m. It asks for a PM only where the chance of
  // failing in a period jumps by C / K at once, which is rare.
  kRemaining,
};

// The whole cost of one PM and of one breakdown, in any one unit.
struct Costs {
  double pm = 1;
  double breakdown = 10;
  CostRule rule = CostRule::kCycle;

  bool operator==(const Costs&) const = default;
};

struct Prognosis {
  // What to expect if the PM is planned for k periods from now.
  struct Point {
    double failure_probability = 0;  // P(T <= k).
    double cost = 0;                 // For each period, by the formula above.
  };

  // curve[0] is for k = 1. It goes on until failure is all but certain or kMaxHorizon is reached.
  std::vector<Point> curve;
  // E[T]. Absent if the chance of outliving kMaxHorizon is 0.001 or more.
  std::optional<double> remaining_life;
  // The cheapest k. Absent if no PM is cheaper than running to failure.
  std::optional<int64_t> best_wait;
};

// Returns the prognosis for an entity that is in `band`, from 1 to kBestBand, at `age`.
Prognosis Foresee(const Chain& chain, const Costs& costs, Band band, int64_t age);

// The chance of failure before which the window of a PM must end.
inline constexpr double kLikelyFailure = 0.25;

// When to do a PM, in periods from now.
struct Timing {
  int64_t best_wait = 1;  // The cheapest k, where 1 means now.
  int64_t safe_wait = 0;  // The most periods within which the chance of failure is not yet likely.
};

// Like the function above, for a PM that takes `lead` periods from its order. `best_wait` is then
// the wait until the order.
Prognosis Foresee(const Chain& chain, const Costs& costs, Band band, int64_t age, int64_t lead);

// A prognosis in a few numbers.
struct Summary {
  Timing timing;  // Its best wait is beyond kMaxHorizon if no PM pays.
  // The median remaining life and its 90% interval, in periods. Each is absent if it lies beyond
  // kMaxHorizon. A failure may come at any time in its period, so `low` is the start of one.
  std::optional<int64_t> median;
  std::optional<int64_t> low;
  std::optional<int64_t> high;
};

Summary SummaryOf(const Prognosis& prognosis);

// Says whether a PM is due now, which is when k = 1 is cheapest. Confirming that takes the whole
// cost curve, so an alarm remembers its answers. Not thread-safe.
class Alarm {
 public:
  Alarm(const Chain& chain, const Costs& costs) : chain_(chain), costs_(costs) {}
  // For a PM that takes `lead` periods from its order. It is due when no later one is cheaper.
  Alarm(const Chain& chain, const Costs& costs, int64_t lead)
      : chain_(chain), costs_(costs), lead_(lead) {}

  bool IsDue(Band band, int64_t age);

  // Returns the alarm boundary at `age`: the score at the top of the best band that is due, or 0 if
  // none is. For example, if band 11 (scores from 50 to under 55) is the best that is due, it is
  // 55.
  double Boundary(int64_t age);

  // Returns nothing unless the cheapest PM is within `look_ahead` periods. The work is in
  // proportion to `look_ahead` in that case.
  std::optional<Timing> TimingOf(Band band, int64_t age, int64_t look_ahead);

 private:
  Chain chain_;
  Costs costs_;
  int64_t lead_ = 0;
  std::map<int64_t, std::array<std::optional<bool>, kBestBand + 1>> known_;  // By age and band.
  std::map<std::tuple<int64_t, Band, int64_t>, std::optional<Timing>> timings_;
};

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_PROGNOSIS_H_
