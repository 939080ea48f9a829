#include "core/petri/steady_state.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/petri/elimination.h"

namespace fabtrack::petri {
namespace {

using Vector = Eigen::VectorXd;

constexpr double kMaxCells = 36e6;
constexpr double kQuickWork = 3e9;  // More is worth it only when sweeps have failed.
constexpr int kSweepsPerStep = 3;
constexpr int kMaxAccelerations = 20'000;

// Does Gauss-Seidel sweeps. A row of the matrix says where a state's flow goes, so each state
// pushes its flow onward as soon as its chance is known. Between sweeps, all that is remembered is
// the flow that has been pushed to states already passed. A sweep does not change the total of that
// flow.
class Sweeper {
 public:
  explicit Sweeper(const Rates& rates)
      : rates_(&rates), stay_(static_cast<Eigen::Index>(rates.rows())) {
    for (State state = 0; state < rates.rows(); ++state) {
      double leaving = 0;
      rates.ForEach(state, [&](State, double rate) {
        leaving += rate;
        slowest_ = std::min(slowest_, rate);
      });
      fastest_ = std::max(fastest_, leaving);
      stay_[state] = leaving == 0 ? 0 : 1 / leaving;
    }
  }

  // Calls `note` with each state and its chance, up to a factor.
  template <class Note>
  void Sweep(bool backwards, Vector& flow, const Note& note) const {
    const auto last = static_cast<State>(flow.size() - 1);
    double* const in = flow.data();
    for (State step = 0; step <= last; ++step) {
      const State state = backwards ? last - step : step;
      const double chance = std::exchange(in[state], 0) * stay_[state];
      note(state, chance);
      rates_->ForEach(state, [&](State to, double rate) { in[to] += chance * rate; });
    }
  }
  void Sweep(bool backwards, Vector& flow) const {
    Sweep(backwards, flow, [](State, double) {});
  }

  double stiffness() const { return fastest_ / slowest_; }

 private:
  const Rates* rates_;
  Vector stay_;
  double slowest_ = HUGE_VAL;
  double fastest_ = 0;
};

// Anderson's acceleration: it mixes the last few iterates so that their residuals cancel. The
// differences between iterates only steer the search, so single precision is enough for them.
class Accelerator {
 public:
  Accelerator(Eigen::Index size, Eigen::Index depth)
      : residuals_(size, depth), results_(size, depth), products_(depth, depth), along_(depth) {}

  // `swept` is what sweeping made of `flow`. Sets both to the next iterate, and returns how much
  // sweeping had changed the flow.
  double Step(Vector& flow, Vector& swept) {
    constexpr Eigen::Index kBlock = 2'048;  // It stays in the cache for all that is done with it.
    const Eigen::Index depth = residuals_.cols();
    const Eigen::Index used = std::min(steps_, depth);
    const Eigen::Index newest = (steps_ + depth - 1) % depth;
    const Eigen::Index next = steps_++ % depth;
    double change = 0;
    Vector overlaps = Vector::Zero(used);
    along_.setZero();
    for (Eigen::Index from = 0; from < flow.size(); from += kBlock) {
      const Eigen::Index count = std::min(kBlock, flow.size() - from);
      const Eigen::VectorXf residual =
          (swept.segment(from, count) - flow.segment(from, count)).cast<float>() * kScale;
      change += residual.lpNorm<1>() / kScale;
      if (used == 0) continue;
      // The previous Step left the negative of its residual, and its correction, in the newest
      // columns. Adding this residual turns them into differences.
      residuals_.col(newest).segment(from, count) += residual;
      results_.col(newest).segment(from, count) += residual;
      for (Eigen::Index i = 0; i < used; ++i) {
        overlaps[i] +=
            residuals_.col(i).segment(from, count).dot(residuals_.col(newest).segment(from, count));
        along_[i] += residuals_.col(i).segment(from, count).dot(residual);
      }
    }
    Eigen::VectorXf weights(used);
    if (used > 0) {
      products_.col(newest).head(used) = products_.row(newest).head(used).transpose() = overlaps;
      Eigen::MatrixXd system = products_.topLeftCorner(used, used);
      system.diagonal() *= 1 + 1e-6;
      weights = system.ldlt().solve(along_.head(used)).cast<float>();
    }
    for (Eigen::Index from = 0; from < flow.size(); from += kBlock) {
      const Eigen::Index count = std::min(kBlock, flow.size() - from);
      Eigen::VectorXf correction = Eigen::VectorXf::Zero(count);
      for (Eigen::Index i = 0; i < used; ++i)
        correction -= weights[i] * results_.col(i).segment(from, count);
      residuals_.col(next).segment(from, count) =
          (flow.segment(from, count) - swept.segment(from, count)).cast<float>() * kScale;
      results_.col(next).segment(from, count) = correction;
      swept.segment(from, count) += correction.cast<double>() / kScale;
      flow.segment(from, count) = swept.segment(from, count);
    }
    return change;
  }

  void Forget() { steps_ = 0; }

 private:
  static constexpr float kScale =
      1e12F;  // Keeps the squares of tiny residuals within a float's range.

  Eigen::MatrixXf residuals_;  // The differences of successive residuals,
  Eigen::MatrixXf results_;    // and of successive results of a sweep.
  Eigen::MatrixXd products_;
  Vector along_;
  Eigen::Index steps_ = 0;
};

// Tries a few sweeps each way, and returns true if backwards settles faster. `flow` is left as the
// result of the better trial.
bool ChooseDirection(const Sweeper& sweeper, Vector& flow) {
  constexpr int kTrialSweeps = 3;
  std::array<Vector, 2> trials = {flow, flow};
  std::array<double, 2> changes = {};
  for (const int backwards : {0, 1}) {
    for (int sweep = 0; sweep < kTrialSweeps; ++sweep) {
      if (sweep + 1 == kTrialSweeps) flow = trials[backwards];
      sweeper.Sweep(backwards == 1, trials[backwards]);
    }
    changes[backwards] = (trials[backwards] - flow).lpNorm<1>();
  }
  const bool backwards = changes[1] < changes[0];
  flow = std::move(trials[backwards ? 1 : 0]);
  return backwards;
}

absl::StatusOr<Vector> Iterate(const Rates& rates, const std::vector<State>& members, double depth,
                               const Monitor& monitor) {
  const Sweeper sweeper(rates);
  const auto size = static_cast<Eigen::Index>(rates.rows());
  Vector flow = Vector::Zero(size);
  for (const State member : members) flow[member] = 1.0 / members.size();
  const bool backwards = ChooseDirection(sweeper, flow);
  // A slow rate can hide an error that many times larger than what a sweep changes. So can a long
  // chain, through which an error only diffuses.
  const double slowness = sweeper.stiffness() * std::max(1.0, std::pow(depth / 50, 2));
  const bool is_huge = size > 1'000'000;
  const double tolerance = std::max(1e-14, (is_huge ? 2e-6 : 1e-10) / slowness);
  Vector swept = flow;
  {
    Accelerator accelerator(size, is_huge ? 4 : 12);
    double least = HUGE_VAL;
    for (int sweep = 0, since_least = 0;; ++sweep, ++since_least) {
      // Accelerating costs about as much as a sweep, and gains less when it is done after each.
      for (int i = 0; i < kSweepsPerStep; ++i) sweeper.Sweep(backwards, swept);
      const double change = accelerator.Step(flow, swept);
      if (change <= tolerance) break;
      if (change < 0.9 * least) {
        least = change;
        since_least = 0;
      }
      if (sweep == kMaxAccelerations || since_least > 1'000 || !std::isfinite(change)) {
        return absl::FailedPreconditionError(absl::StrFormat(
            "the solution does not converge: after %d sweeps it still changes by %.1e; simulate "
            "the net instead, or make its fastest transitions immediate",
            kSweepsPerStep * sweep, least));
      }
      if (since_least % 200 == 199) accelerator.Forget();
      if (!monitor(std::log(least) / std::log(tolerance))) return Cancelled();
    }
  }
  sweeper.Sweep(backwards, swept,
                [&](State state, double chance) { flow[state] = std::max(0.0, chance); });
  return flow;
}

}  // namespace

absl::StatusOr<SteadyState> FindSteadyState(const Rates& rates, const std::vector<State>& members,
                                            const Monitor& monitor) {
  const Elimination elimination(rates, members);
  const bool fits = elimination.cells() <= kMaxCells;
  absl::StatusOr<Vector> found = fits && elimination.work() <= kQuickWork
                                     ? elimination.Solve(monitor)
                                     : Iterate(rates, members, elimination.depth(), monitor);
  if (fits && absl::IsFailedPrecondition(found.status())) found = elimination.Solve(monitor);
  RETURN_IF_ERROR(found.status());
  *found /= found->sum();
  SteadyState result = {{found->begin(), found->end()}};
  found->setZero();
  double all = 0;
  for (const State state : members) {
    rates.ForEach(state, [&](State to, double rate) {
      const double flow = result.chances[state] * rate;
      (*found)[to] += flow;
      (*found)[state] -= flow;
      all += flow;
    });
  }
  result.residual = all == 0 ? 0 : found->lpNorm<1>() / all;
  if (result.residual <= 1e-6) return result;
  return absl::FailedPreconditionError(
      "the solution does not converge, as the net's rates lie too far apart; simulate it instead");
}

}  // namespace fabtrack::petri
