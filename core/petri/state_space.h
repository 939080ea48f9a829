// The tangible markings that a net can reach, and the moves between them.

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
inline constexpr size_t kMaxSpaceBytes = size_t{1} << 30;  // Solving takes about as much again.

struct StateSpace {
  static constexpr int kNoTimer = -1;

  // The nonzero rates, or chances, between different states.
  size_t CountArcs() const;

  MarkingStore markings;
  Rates rates;  // Of the exponential moves to other states that leave the timer running, if there
                // is one.
  std::optional<State> deadlock;

  // These are empty for a net with no general transition.
  std::vector<int> timers;  // The one that is enabled in each state.
  Rates resets;             // Of the exponential moves that stop the timer or start it anew.
  Rates firings;            // The chances of where the timer's own firing leads.
};

// RESOURCE_EXHAUSTED past a limit. FAILED_PRECONDITION for an endless loop, two timers or a faulty
// expression.
absl::StatusOr<StateSpace> Explore(const Net& net, size_t max_states, const Monitor& monitor);

absl::Status TooManyStates(absl::string_view how_many);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_STATE_SPACE_H_
