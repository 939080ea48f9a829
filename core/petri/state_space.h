// Lists the states of a net and the moves between them, as the first stage of solving it.
//
// A state is a reachable tangible marking: one in which time passes. A move is the firing of a
// timed transition together with any immediate firings that follow it. "The timer" of a state is
// that of the one general (not exponential) transition that is enabled there, if there is one.

#ifndef FABTRACK_CORE_PETRI_STATE_SPACE_H_
#define FABTRACK_CORE_PETRI_STATE_SPACE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/marking_store.h"
#include "core/petri/rates.h"

namespace fabtrack::petri {

inline constexpr size_t kDefaultMaxStates = 10'000'000;
// The limit on the memory of a StateSpace. Solving takes about as much again.
inline constexpr size_t kMaxSpaceBytes = size_t{1} << 30;

struct StateSpace {
  static constexpr int kNoTimer = -1;

  // The number of ordered pairs of different states with a move from the first to the second.
  size_t CountArcs() const;

  MarkingStore markings;
  // The rates of the exponential moves to other states, except for those that are in `resets`.
  Rates rates;
  std::optional<State> deadlock;  // The first state found in which nothing can fire, if any.

  // `timers`, `resets` and `firings` are empty for a net with no general transition.
  std::vector<int> timers;  // By state: the index of the timer's transition, or kNoTimer.
  Rates resets;   // The rates of the exponential moves that stop a running timer or restart it.
  Rates firings;  // The chances of where the timer's own firing leads.
};

// Searches breadth first from the initial marking. Returns RESOURCE_EXHAUSTED past `max_states` or
// kMaxSpaceBytes, or CANCELLED. Returns FAILED_PRECONDITION for an endless loop of immediate
// transitions, two timers at once or an invalid value of an expression. A deadlock is only noted.
absl::StatusOr<StateSpace> Explore(const Net& net, size_t max_states, const Monitor& monitor);

// The RESOURCE_EXHAUSTED error. `how_many` completes "the net has ...", as in "over 100 states".
absl::Status TooManyStates(absl::string_view how_many);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_STATE_SPACE_H_
