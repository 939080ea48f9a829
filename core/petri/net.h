// A plain stochastic Petri net, and the rule by which its transitions fire.
//
// Every expression is worked out on the marking before the firing. A timer runs for as long as its
// transition stays enabled, through vanishing markings too, and is lost when it does not.

#ifndef FABTRACK_CORE_PETRI_NET_H_
#define FABTRACK_CORE_PETRI_NET_H_

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/petri/expression.h"
#include "core/stats/distribution.h"

namespace fabtrack::petri {

using Marking = std::vector<int32_t>;  // By place.
inline constexpr int32_t kMaxTokens = 1'000'000'000;
inline constexpr int32_t kEndless = std::numeric_limits<int32_t>::max();

struct Place {
  std::string name;
  int32_t tokens = 0;
};

// A transition has at most one of each kind for a place. One with a count of 0 is as none.
struct Arc {
  Arc(int to_place, Expression of_count);

  // Negative if it is not a whole number of tokens.
  int32_t CountAt(const Marking& marking) const {
    return fixed >= 0 ? fixed : Count(count(marking));
  }
  static int32_t Count(double value);

  int place = 0;
  int32_t fixed = -1;  // The count, if it never varies.
  Expression count;
};

enum class Timing : uint8_t { kImmediate, kExponential, kGeneral };

struct Transition {
  std::string name;
  Timing timing = Timing::kExponential;
  Expression rate{1};  // Of each server; or an immediate transition's weight.
  int priority = 1;    // The higher fires first.
  int32_t servers = 1;
  stats::Distribution delay;
  std::optional<Expression> guard;  // The capacities of places are in it.
  std::vector<Arc> takes;
  std::vector<Arc> gives;
  std::vector<Arc> inhibitors;
};

// What measures are made of: the mean of an expression over time, or else a rate of firing.
struct Statistic {
  std::optional<Expression> level;
  std::vector<int> transitions;
};

struct Measure {
  std::string name;
  Expression value;  // Over the statistics.
};

struct Net {
  Marking InitialMarking() const;
  // As in "{queue: 2, busy: 1}".
  std::string Describe(const Marking& marking) const;

  std::vector<Place> places;
  std::vector<Transition> transitions;
  std::vector<Statistic> statistics;
  std::vector<Measure> measures;
};

// How many of its servers are enabled; 0 if it is not. -1 if an expression gives what it must not.
inline int32_t EnabledServers(const Transition& transition, const Marking& marking) {
  int32_t degree = kEndless;
  bool faulty = false;
  for (const Arc& arc : transition.takes) {
    const int32_t count = arc.CountAt(marking);
    if (marking[arc.place] < count) return 0;
    faulty |= count < 0;
    if (count > 0 && transition.servers > 1) degree = std::min(degree, marking[arc.place] / count);
  }
  for (const Arc& arc : transition.inhibitors) {
    const int32_t count = arc.CountAt(marking);
    if (count > 0 && marking[arc.place] >= count) return 0;
    faulty |= count < 0;
  }
  const double allowed = transition.guard ? (*transition.guard)(marking) : 1;
  if (allowed == 0) return 0;
  if (faulty || std::isnan(allowed)) return -1;
  return degree == kEndless ? 1 : std::min(degree, transition.servers);
}

// Its rate or weight, and 0 if it is not enabled. For a general transition, its servers at work.
// Negative if an expression gives what it must not.
inline double IntensityOf(const Transition& transition, const Marking& marking) {
  const int32_t servers = EnabledServers(transition, marking);
  if (servers <= 0 || transition.timing == Timing::kGeneral) return servers;
  const double intensity = servers * transition.rate(marking);
  return intensity <= 1e100 ? intensity : -1;
}

// Sets `after`, which must not be `before`. False if a count is faulty or a place overflows.
inline bool Fire(const Transition& transition, const Marking& before, Marking& after) {
  after = before;
  for (const Arc& arc : transition.takes) after[arc.place] -= arc.CountAt(before);
  for (const Arc& arc : transition.gives) {
    const int32_t count = arc.CountAt(before);
    after[arc.place] += count;
    if (count < 0 || after[arc.place] > kMaxTokens) return false;
  }
  return true;
}

// The errors that solving and simulating share.
absl::Status Faulty(const Net& net, const Transition& transition, const Marking& marking);
absl::Status EndlessLoop(const Net& net, const Marking& marking);
absl::Status Deadlock(const Net& net, const Marking& marking);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_NET_H_
