// Simulates one run of a net, firing by firing, and adds up its statistics on the way. Simulate
// (simulate.h) drives several such runs and turns their sums into estimates.

#ifndef FABTRACK_CORE_PETRI_PLAYER_H_
#define FABTRACK_CORE_PETRI_PLAYER_H_

#include <cstdint>
#include <deque>
#include <map>
#include <vector>

#include "absl/status/status.h"
#include "core/base/timers.h"
#include "core/petri/net.h"
#include "core/petri/vanishing.h"

namespace fabtrack::petri {

// What must be worked out again after each transition fires, so that a firing need not look at the
// whole net. All runs of a net share one.
struct Dependents {
  explicit Dependents(const Net& net);

  // Both are indexed by the transition that fires. They list the transitions whose enabling or rate
  // it may change, and the statistics whose level it may change.
  std::vector<std::vector<int>> transitions;
  std::vector<std::vector<int>> levels;
};

// One run, which starts at time 0 in the initial marking. It is not thread-safe, and must not be
// used again after an error.
class Player {
 public:
  // `net` and `dependents` must outlive the player. `random` is copied.
  Player(const Net& net, const Dependents& dependents, const stats::Random& random);

  // Plays until the clock reaches `time` or `max_firings` more have fired; now() tells which.
  // Returns FAILED_PRECONDITION for a deadlock, an endless loop or an invalid value of an
  // expression, and RESOURCE_EXHAUSTED for too many timers or numbers of tokens.
  absl::Status PlayTo(double time, int64_t max_firings);

  // Gives what has added up since the last call. First comes a sum for each statistic: its level
  // integrated over time, or its count of firings. Then comes each transition's "luck", whose
  // expected value is 0. For an exponential transition, luck is its firings less the number that
  // its rate would predict. For a general one it is the sum of (delay / mean - 1) over the delays
  // drawn, and for an immediate one it is 0.
  std::vector<double> TakeSums();

  // For a watched place, by its index in Net::watched_places: how long it has held each number of
  // tokens since the last call. Call it just after TakeSums, which brings those times up to now.
  std::map<int64_t, double> TakeTimesHeld(int watched_place);

  double now() const { return now_; }
  int64_t firings() const { return firings_; }
  int64_t FiringsOf(int transition) const { return states_[transition].firings; }
  // Whether the transition has been enabled at any point of the run.
  bool WasEnabled(int transition) const { return states_[transition].was_enabled; }

 private:
  struct TransitionState {
    double intensity = 0;  // IntensityOf in the present marking.
    double since = 0;      // The time up to which expected firings are counted in `luck`.
    double luck = 0;
    int64_t firings = 0;
    int64_t firings_taken = 0;  // The value of `firings` at the last TakeSums.
    bool was_enabled = false;
    std::vector<double> ends;  // When a general transition's timers end, in order of starting.
  };
  struct Level {
    double value = 0;
    double since = 0;
    double sum = 0;
    bool is_watched = false;
    std::map<int64_t, double> times_held;  // By value, if it is watched.
  };

  absl::Status Start();
  absl::Status FireOne(int transition);
  int ChooseTimed();
  int ChooseImmediate();
  // Brings a transition's timers into line with the marking. If it returns false, UpdateError
  // says why.
  bool Update(int transition);
  absl::Status UpdateError(int transition) const;
  void UpdateLevel(int statistic);

  const Net* net_;
  const Dependents* dependents_;
  stats::Random random_;
  Marking marking_;
  Marking after_;
  bool started_ = false;
  double now_ = 0;
  int64_t firings_ = 0;
  int64_t firings_at_once_ = 0;  // Since time last passed; too many mean an endless loop.
  Timers timers_;
  std::vector<int> ready_;  // The immediate transitions that are enabled.
  std::vector<TransitionState> states_;
  std::vector<Level> levels_;
  size_t token_counts_ = 0;  // The entries of all `times_held` together.
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_PLAYER_H_
