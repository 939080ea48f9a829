// Reduces a net with general (not exponential) delays to a Markov chain, after Zimmermann, Westphal
// and Gramlich, "Colored Petri nets for the performance evaluation of a semiconductor fabrication
// facility". It assumes that at most one general timer runs at a time, which Explore checks.
//
// While a timer runs, the future depends on how long it has run, and not on the marking alone. So
// the net is looked at only at the instants when the marking says everything: when a timer starts,
// or on entering a state with no timer. The states at those instants form the embedded chain. P is
// its matrix of chances from one instant to the next, and C holds the mean time spent in each state
// meanwhile. Both come from uniformisation, which treats the exponential moves during a delay as
// the steps of one Poisson process.
//
// To solve a net, call Build, find the steady state of chances(), and pass that to Convert.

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
  // `net` must have a general transition, and it and `space` must outlive the chain. Returns
  // FAILED_PRECONDITION if over 200,000 steps can fall within one delay, RESOURCE_EXHAUSTED if P
  // passes kMaxSpaceBytes, or CANCELLED.
  static absl::StatusOr<EmbeddedChain> Build(const Net& net, const StateSpace& space,
                                             const Monitor& monitor);

  // P without its diagonal, with a row for every state of the space. A state that is only entered
  // in the middle of a delay is no part of the embedded chain. Its row merely leads into the chain,
  // so that it is not mistaken for a closed class.
  const Rates& chances() const { return chances_; }

  struct Occupancy {
    std::vector<double> time;     // The long-run share of time spent in each state.
    std::vector<double> firings;  // How often a timer ends in each state, per unit of time.
  };

  // Turns `visits`, the steady state of P, into averages over time. The only error is CANCELLED.
  absl::StatusOr<Occupancy> Convert(const std::vector<double>& visits);

 private:
  // A timer's run, as a number of steps of a Poisson process.
  struct Clock {
    double rate = 0;             // Steps per unit of time.
    std::vector<double> beyond;  // Entry k is the chance of more than k steps within the delay.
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
  // Takes the chances in `now_` through one whole delay. It adds the time spent in each state to
  // `time_`, and the chance that the timer ends there to `fired_`. `done` goes to the monitor.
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
