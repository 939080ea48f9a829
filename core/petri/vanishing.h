// Removes vanishing markings from a net's state space. A marking is vanishing if an immediate
// transition is enabled in it, so that the net leaves it in no time, and tangible otherwise.
//
// From a vanishing marking, these functions work out the chance of ending in each tangible one.
// Immediate transitions may form loops, as long as there is a way out of each.

#ifndef FABTRACK_CORE_PETRI_VANISHING_H_
#define FABTRACK_CORE_PETRI_VANISHING_H_

#include <map>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/petri/net.h"

namespace fabtrack::petri {

// The indices of the net's immediate transitions, the highest priority first. The functions below
// take this list as `immediates`.
std::vector<int> ImmediatesOf(const Net& net);

// An immediate transition that may fire next. Its chance is its share of all the choices' weights.
struct Choice {
  int transition = 0;
  double weight = 0;
};

// Replaces `choices` with the enabled immediate transitions of the highest priority among them. It
// is left empty if the marking is tangible. An invalid value of an expression is an error.
absl::Status FindChoices(const Net& net, const std::vector<int>& immediates, const Marking& marking,
                         std::vector<Choice>& choices);

// A tangible marking in which the immediate firings can end.
struct Ending {
  Marking marking;
  bool timer_runs_on = false;  // Whether the timer's transition stayed enabled all the way.
  double chance = 0;
};

struct Endings {
  std::vector<Ending> endings;
  // How often each immediate transition fires on the way, on average, by its index.
  std::map<int, double> firings;
};

// Gives the endings from `start`, whose chances sum to 1. A tangible `start` is its own ending.
// `timer` is a general transition whose timer is still running at `start`, or null for none.
// Returns FAILED_PRECONDITION for a loop with no way out, too many markings on the way, or an
// invalid value of an expression.
absl::StatusOr<Endings> FollowImmediates(const Net& net, const std::vector<int>& immediates,
                                         const Marking& start, const Transition* timer);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_VANISHING_H_
