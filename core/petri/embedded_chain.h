// Solves a net in which at most one timer that is not exponential runs at a time, after Zimmermann,
// Westphal and Gramlich, "Colored Petri nets for the performance evaluation of a semiconductor
// fabrication facility".
//
// The net is looked at whenever it has no memory: when a timer starts, or in a state with none.
// Uniformisation gives the chances P from one such instant to the next, and the times C spent in
// each state meanwhile.

#ifndef FABTRACK_CORE_PETRI_EMBEDDED_CHAIN_H_
#define FABTRACK_CORE_PETRI_EMBEDDED_CHAIN_H_

#include <map>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/state_space.h"

namespace fabtrack::petri {

class EmbeddedChain {
 public:
  // Both must outlive it.
  static absl::StatusOr<EmbeddedChain> Build(const Net& net, const StateSpace& space,
                                             const Monitor& monitor);

  // P without its diagonal. A state that no timer starts in leads to one that some does.
  const Rates& chances() const { return chances_; }

  struct Occupancy {
    std::vector<double> time;     // The share spent in each state.
    std::vector<double> firings;  // How often the timer fires there, in a unit of time.
  };

  // From the steady state of P.
  absl::StatusOr<Occupancy> Convert(const std::vector<double>& visits);

 private:
  // A timer's run, as a number of steps of a Poisson process.
  struct Clock {
    double rate = 0;
    std::vector<double> beyond;  // The chance of more than 0, 1, 2 and so on.
  };

  // A vector that knows which of its entries are not zero.
  struct Sparse {
    void Add(State state, double value) {
      if (value == 0) return;
      if (values[state] == 0) members.push_back(state);
      values[state] += value;
    }
    void Clear();

    std::vector<double> values;
    std::vector<State> members;
  };

  EmbeddedChain(const Net& net, const StateSpace& space, Monitor monitor);
  absl::Status SetClocks();
  absl::Status AddRow(State state);
  // Takes `now_` through one run of the timer, adding to `time_` and `fired_`.
  absl::Status Run(const Clock& clock, double done);

  const Net* net_;
  const StateSpace* space_;
  Monitor monitor_;
  std::vector<double> leaving_;  // The exponential rate out of each state.
  std::map<int, Clock> clocks_;  // By transition.
  Rates chances_;
  Sparse now_;
  Sparse next_;
  Sparse time_;
  Sparse fired_;
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_EMBEDDED_CHAIN_H_
