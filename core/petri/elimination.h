// The steady state of a Markov chain by the elimination of Grassmann, Taksar and Heyman, which
// never subtracts. It keeps to the band in which the rates lie, so a long queue is as cheap as it
// is thin.

#ifndef FABTRACK_CORE_PETRI_ELIMINATION_H_
#define FABTRACK_CORE_PETRI_ELIMINATION_H_

#include <Eigen/Core>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/rates.h"

namespace fabtrack::petri {

// It refers to its arguments. `members` is the chain's one closed class, in rising order.
class Elimination {
 public:
  Elimination(const Rates& rates, const std::vector<State>& members);

  // What Solve would take, in numbers held and in multiplications.
  double cells() const { return static_cast<double>(size_) * width(); }
  double work() const { return static_cast<double>(size_) * up_ * down_; }

  // At least this many firings lead from the first state to the last.
  double depth() const { return static_cast<double>(size_) / up_; }

  // The chance of every state, up to a factor.
  absl::StatusOr<Eigen::VectorXd> Solve(const Monitor& monitor) const;

 private:
  Eigen::Index width() const { return std::min(size_, up_ + down_ + 1); }
  Eigen::Index IndexOf(State state) const;

  const Rates* rates_;
  const std::vector<State>* members_;
  Eigen::Index size_;
  Eigen::Index up_ = 1;  // How far a rate reaches toward later members, and toward earlier ones.
  Eigen::Index down_ = 1;
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_ELIMINATION_H_
