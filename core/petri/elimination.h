// Finds the steady state of a Markov chain directly, by the elimination of Grassmann, Taksar and
// Heyman. It is a form of Gaussian elimination that never subtracts, so it loses no digits to
// cancellation when rates lie far apart.
//
// Only the band of the matrix is stored: the diagonals around the main one that hold any rate. In a
// queue each state leads only to its neighbours, so the band is thin and even a long queue is
// cheap.

#ifndef FABTRACK_CORE_PETRI_ELIMINATION_H_
#define FABTRACK_CORE_PETRI_ELIMINATION_H_

#include <Eigen/Core>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/petri/rates.h"

namespace fabtrack::petri {

// Constructing one only measures the band, so that a caller can weigh the cost before it solves.
class Elimination {
 public:
  // `members` is the chain's one closed class (closed_classes.h), in rising order. Both arguments
  // must outlive the object.
  Elimination(const Rates& rates, const std::vector<State>& members);

  // The cost of Solve: the doubles in the band, and roughly the multiplications.
  double cells() const { return static_cast<double>(size_) * width(); }
  double work() const { return static_cast<double>(size_) * up_ * down_; }

  // Roughly the fewest moves that could lead from the first member to the last.
  double depth() const { return static_cast<double>(size_) / up_; }

  // Gives a weight for every state of the chain, in proportion to its long-run chance; divide by
  // the sum to get chances. States outside `members` get 0. The only error is CANCELLED.
  absl::StatusOr<Eigen::VectorXd> Solve(const Monitor& monitor) const;

 private:
  Eigen::Index width() const { return std::min(size_, up_ + down_ + 1); }
  Eigen::Index IndexOf(State state) const;

  const Rates* rates_;
  const std::vector<State>* members_;
  Eigen::Index size_;
  // The furthest that any move reaches toward later members (up) and toward earlier ones (down).
  Eigen::Index up_ = 1;
  Eigen::Index down_ = 1;
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_ELIMINATION_H_
