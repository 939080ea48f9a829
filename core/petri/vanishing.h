// Follows immediate transitions from a marking to the tangible ones that they end in, through any
// loops.

#ifndef FABTRACK_CORE_PETRI_VANISHING_H_
#define FABTRACK_CORE_PETRI_VANISHING_H_

#include <map>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/petri/net.h"

namespace fabtrack::petri {

// The immediate transitions of a net, the highest priority first.
std::vector<int> ImmediatesOf(const Net& net);

struct Choice {
  int transition = 0;
  double weight = 0;
};

// Those that may fire; none if the marking is tangible.
absl::Status FindChoices(const Net& net, const std::vector<int>& immediates, const Marking& marking,
                         std::vector<Choice>& choices);

struct Ending {
  Marking marking;
  bool timer_runs_on = false;
  double chance = 0;
};

struct Endings {
  std::vector<Ending> endings;
  std::map<int, double>
      firings;  // How often each immediate transition fires on the way, on average.
};

// `timer` is a general transition whose timer has run on as far as `start`; null for none.
absl::StatusOr<Endings> FollowImmediates(const Net& net, const std::vector<int>& immediates,
                                         const Marking& start, const Transition* timer);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_VANISHING_H_
