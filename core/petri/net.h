// A plain stochastic Petri net, and the rule by which its transitions fire. Unfold (unfold.h) makes
// one from a model; Solve (solve.h) and Simulate (simulate.h) work out its long-run measures.
//
// Places hold tokens, and a marking is the number of tokens in every place. A transition is enabled
// when the marking meets its conditions, and firing it takes tokens from some places and gives
// tokens to others. A marking is vanishing if an immediate transition is enabled in it, so that no
// time passes there. Any other marking is tangible.
//
// Every expression is worked out on the marking before the firing. An enabled transition with a
// delay has a timer, which runs for as long as the transition stays enabled. The timer is lost if
// the transition is disabled, even in a vanishing marking. Times are in any one unit.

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

using Marking = std::vector<int32_t>;  // The tokens in each place, in the order of Net::places.
inline constexpr int32_t kMaxTokens = 1'000'000'000;  // The most that one place may hold.
// Stands for "no limit", as in a transition with infinite servers.
inline constexpr int32_t kEndless = std::numeric_limits<int32_t>::max();

struct Place {
  std::string name;
  int32_t tokens = 0;  // In the initial marking.
};

// Joins a transition to a place, with a count of tokens that may depend on the marking. Each of a
// transition's three lists has at most one arc for a place. An arc whose count is 0 has no effect.
struct Arc {
  Arc(int to_place, Expression of_count);

  // The arc's count in `marking`, or -1 if the expression does not give a valid count.
  int32_t CountAt(const Marking& marking) const {
    return fixed >= 0 ? fixed : Count(count(marking));
  }
  // Converts `value` to a count. Gives -1 unless it is a whole number from 0 to kMaxTokens.
  static int32_t Count(double value);

  int place = 0;       // An index into Net::places.
  int32_t fixed = -1;  // The count if it never varies, and otherwise -1.
  Expression count;
};

// When an enabled transition fires: at once, after an exponential time, or after a delay with any
// other distribution. A transition of the last kind is called general.
enum class Timing : uint8_t { kImmediate, kExponential, kGeneral };

struct Transition {
  std::string name;
  Timing timing = Timing::kExponential;
  Expression rate{1};         // The rate of each server, or the weight of an immediate transition.
  int priority = 1;           // Among immediate transitions, the higher fires first.
  int32_t servers = 1;        // How many firings may be under way at once, or kEndless.
  stats::Distribution delay;  // Used only by a general transition.
  // The transition is disabled where this is 0. Unfold adds the capacities of places to it.
  std::optional<Expression> guard;
  std::vector<Arc> takes;  // The tokens that it needs, and removes.
  std::vector<Arc> gives;
  std::vector<Arc> inhibitors;  // It is disabled while a place holds the arc's count or more.
};

// One long-run average that measures are made of. With a `level`, it is the mean over time of that
// expression of the marking, as in mean(queue). Otherwise it is how often the `transitions` fire in
// a unit of time, all together, as in throughput(serve).
struct Statistic {
  std::optional<Expression> level;
  std::vector<int> transitions;
};

// A figure to report, such as mean(queue) / throughput(serve).
struct Measure {
  std::string name;
  Expression value;  // Its variables are indices into Net::statistics.
};

// A place whose distribution of tokens is to be reported: the share of time for which it holds
// each number of tokens.
struct WatchedPlace {
  std::string name;
  int statistic = 0;  // An index into Net::statistics, whose level is the place's tokens.
};

// The most numbers of tokens that the distributions of one net may list, all together.
inline constexpr size_t kMaxTokenCounts = 10'000;

struct Net {
  Marking InitialMarking() const;
  // Lists the places that hold tokens, as in "{queue: 2, busy: 1}". A long list is cut short.
  std::string Describe(const Marking& marking) const;

  std::vector<Place> places;
  std::vector<Transition> transitions;
  std::vector<Statistic> statistics;
  std::vector<Measure> measures;
  std::vector<WatchedPlace> watched_places;
};

// How many of the transition's servers have the tokens that they need, or 0 if it is disabled. For
// example, with 3 servers that each take 2 tokens from a place that holds 5, it is 2. A transition
// that takes nothing has one. Gives -1 if an arc's count is not valid or the guard is NaN.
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

// The total rate of an exponential transition, the weight of an immediate one, or the number of
// enabled servers of a general one. It is 0 if the transition is disabled, and negative if an
// expression gives an invalid value, which the caller should report with Faulty.
inline double IntensityOf(const Transition& transition, const Marking& marking) {
  const int32_t servers = EnabledServers(transition, marking);
  if (servers <= 0 || transition.timing == Timing::kGeneral) return servers;
  const double intensity = servers * transition.rate(marking);
  return intensity <= 1e100 ? intensity : -1;
}

// Sets `after` to the marking that follows a firing in `before`. The transition must be enabled,
// and the two markings must be different objects. Returns false, leaving `after` unusable, if a
// count in `gives` is not valid or a place would pass kMaxTokens.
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

// The FAILED_PRECONDITION errors that solving and simulating share: an expression gives an invalid
// value, immediate transitions fire without end, or nothing can fire. Each describes the marking.
absl::Status Faulty(const Net& net, const Transition& transition, const Marking& marking);
absl::Status EndlessLoop(const Net& net, const Marking& marking);
absl::Status Deadlock(const Net& net, const Marking& marking);

// The RESOURCE_EXHAUSTED error for distributions that pass kMaxTokenCounts.
absl::Status TooManyTokenCounts();

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_NET_H_
