// Plays one run of a net, firing by firing.

#ifndef FABTRACK_CORE_PETRI_PLAYER_H_
#define FABTRACK_CORE_PETRI_PLAYER_H_

#include <cstdint>
#include <deque>
#include <vector>

#include "absl/status/status.h"
#include "core/base/timers.h"
#include "core/petri/net.h"
#include "core/petri/vanishing.h"

namespace fabtrack::petri {

// What a firing can change, worked out once for all runs.
struct Dependents {
  explicit Dependents(const Net& net);

  // By the transition that fires.
  std::vector<std::vector<int>> transitions;
  std::vector<std::vector<int>> levels;
};

// The first two must outlive it. After an error it must not be used again.
class Player {
 public:
  Player(const Net& net, const Dependents& dependents, const stats::Random& random);

  // Plays up to `time`, or else for `max_firings` more.
  absl::Status PlayTo(double time, int64_t max_firings);

  // What has added up since the last call: each statistic, and then each transition's luck. That is
  // how much more often it fired, or how much longer its delays were, than expected; its mean is 0.
  std::vector<double> TakeSums();

  double now() const { return now_; }
  int64_t firings() const { return firings_; }
  int64_t FiringsOf(int transition) const { return states_[transition].firings; }
  bool WasEnabled(int transition) const { return states_[transition].was_enabled; }

 private:
  struct TransitionState {
    double intensity = 0;
    double since = 0;
    double luck = 0;
    int64_t firings = 0;
    int64_t firings_taken = 0;
    bool was_enabled = false;
    std::vector<double> ends;  // Of a general transition's timers, the oldest first.
  };
  struct Level {
    double value = 0;
    double since = 0;
    double sum = 0;
  };

  absl::Status Start();
  absl::Status FireOne(int transition);
  int ChooseTimed();
  int ChooseImmediate();
  bool Update(int transition);
  void UpdateLevel(int statistic);

  const Net* net_;
  const Dependents* dependents_;
  stats::Random random_;
  Marking marking_;
  Marking after_;
  bool started_ = false;
  double now_ = 0;
  int64_t firings_ = 0;
  int64_t firings_at_once_ = 0;
  Timers timers_;
  std::vector<int> ready_;  // The immediate transitions that are enabled.
  std::vector<TransitionState> states_;
  std::vector<Level> levels_;
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_PLAYER_H_
