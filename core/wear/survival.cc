#include "core/wear/survival.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace fabtrack::wear {
namespace {

constexpr int kTerms = std::tuple_size_v<Law>;
constexpr double kLawRidge = 0.00025;
constexpr int kMostNewtonSteps = 50;
constexpr int kMostHalvings = 40;
constexpr double kLeastGain = 1e-4;

using Terms = Eigen::Matrix<double, kTerms, 1>;

double HorizonLength(size_t horizon, double usual_life) {
  return std::ldexp(std::max(0.06 * usual_life, 3.0), static_cast<int>(horizon));
}

size_t FirstHorizonFor(double periods, double usual_life) {
  size_t horizon = 0;
  while (horizon + 1 < kHorizons && HorizonLength(horizon, usual_life) < periods) ++horizon;
  return horizon;
}

double LogAhead(double periods, double usual_life) {
  return std::log((periods / usual_life) + 0.1);
}

// What the factors of a law multiply, with 0 for the time ahead.
Terms TermsOf(const Condition& condition, double usual_life) {
  const double log_age = 0.1 * std::log((static_cast<double>(condition.age) / usual_life) + 0.2);
  return {0, condition.indexes[0], condition.indexes[1], condition.indexes[2], log_age, 1};
}

// ln(1 + e^u), which does not overflow.
double Softplus(double u) { return std::max(u, 0.0) + std::log1p(std::exp(-std::abs(u))); }

// The negative log-likelihood of a law for each failure, which is convex.
class LawLoss {
 public:
  LawLoss(absl::Span<const Course> courses, double horizon, double usual_life) {
    double failures = 0;
    for (const Course& course : courses) {
      failures += course.wore_out ? 1 : 0;
      for (const Condition& condition : course.conditions) {
        if (condition.blind) continue;
        const double remaining = course.end - static_cast<double>(condition.age);
        Row& row = rows_.emplace_back(TermsOf(condition, usual_life),
                                      course.wore_out && remaining <= horizon ? 1 : 0);
        row.terms[0] = LogAhead(std::min(remaining, horizon), usual_life);
        events_ += row.event;
      }
    }
    events_ = std::max(events_, 1.0);
    ridge_ = kLawRidge / std::max(failures, 1.0);
  }

  double At(const Terms& law) const {
    if (law[0] <= 0) return std::numeric_limits<double>::infinity();
    double sum = 0;
    for (const Row& row : rows_) {
      const double u = law.dot(row.terms);
      sum += ((1 + row.event) * Softplus(u)) - (row.event * u);
    }
    return (sum / events_) - std::log(law[0]) + (ridge_ * law.squaredNorm());
  }

  Terms NewtonStepAt(const Terms& law) const {
    Terms slope = Terms::Zero();
    Eigen::Matrix<double, kTerms, kTerms> curvature = decltype(curvature)::Zero();
    for (const Row& row : rows_) {
      const double chance = 1 / (1 + std::exp(-law.dot(row.terms)));
      slope += (((1 + row.event) * chance) - row.event) * row.terms;
      curvature.noalias() +=
          ((1 + row.event) * chance * (1 - chance) * row.terms) * row.terms.transpose();
    }
    slope = (slope / events_) + (2 * ridge_ * law);
    slope[0] -= 1 / law[0];
    Eigen::MatrixXd whole = curvature / events_;
    whole.diagonal().array() += 2 * ridge_;
    whole(0, 0) += 1 / (law[0] * law[0]);
    return whole.ldlt().solve(Eigen::VectorXd(-slope));
  }

 private:
  struct Row {
    Terms terms;
    double event = 0;  // 1 if the life wore out within the horizon.
  };

  std::vector<Row> rows_;
  double events_ = 0;
  double ridge_ = 0;
};

}  // namespace

FittedLaw FitLaw(absl::Span<const Course> courses, size_t horizon, double usual_life) {
  const LawLoss loss(courses, HorizonLength(horizon, usual_life), usual_life);
  FittedLaw fitted;
  Eigen::Map<Terms> law(fitted.law.data());
  fitted.loss = loss.At(law);
  for (int round = 0; round < kMostNewtonSteps; ++round) {
    const double before = fitted.loss;
    Terms step = loss.NewtonStepAt(law);
    for (int halving = 0; halving < kMostHalvings; ++halving, step /= 2) {
      if (const double tried = loss.At(law + step); tried < before) {
        law += step;
        fitted.loss = tried;
        break;
      }
    }
    if (before - fitted.loss < kLeastGain) break;
  }
  return fitted;
}

Survival FitSurvival(absl::Span<const Course> courses, double usual_life, int64_t failures) {
  Survival survival = {usual_life};
  for (size_t horizon = 0; horizon < kHorizons; ++horizon) {
    survival.laws[horizon] = FitLaw(courses, horizon, usual_life).law;
    for (double& factor : survival.laws[horizon]) factor /= 1 + (3.0 / failures);
  }
  return survival;
}

double Survival::HazardAfter(const Condition& condition, int64_t lead) const {
  const auto periods = static_cast<double>(lead);
  const Law& law = laws[FirstHorizonFor(2 * (periods + 1), usual_life)];
  const double location = Terms::Map(law.data()).dot(TermsOf(condition, usual_life));
  const auto log_survival = [&](double ahead) {
    return -Softplus(location + (law[0] * LogAhead(ahead + 0.5, usual_life)));
  };
  return -std::expm1(log_survival(periods + 1) - log_survival(periods));
}

RemainingLife::RemainingLife(const Survival& survival, const Condition& condition)
    : usual_life_(survival.usual_life), sudden_hazard_(survival.sudden_hazard) {
  const Terms terms = TermsOf(condition, usual_life_);
  double least = 1;
  for (size_t i = 0; i < kHorizons; ++i) {
    slopes_[i] = survival.laws[i][0];
    locations_[i] = Terms::Map(survival.laws[i].data()).dot(terms);
    ceilings_[i] = least;
    least = std::min(least, ByLaw(i, std::floor(HorizonLength(i, usual_life_))));
  }
}

double RemainingLife::ByLaw(size_t horizon, double periods) const {
  const double u = locations_[horizon] + (slopes_[horizon] * LogAhead(periods + 0.5, usual_life_));
  return 1 / (1 + std::exp(u));
}

double RemainingLife::ChanceToOutlive(int64_t periods) const {
  if (periods <= 0) return 1;
  const auto ahead = static_cast<double>(periods);
  const size_t horizon = FirstHorizonFor(ahead, usual_life_);
  return std::min(ceilings_[horizon], ByLaw(horizon, ahead)) * std::exp(-sudden_hazard_ * ahead);
}

int64_t RemainingLife::Quantile(double chance) const {
  int64_t first = 1;
  auto last = static_cast<int64_t>(std::ceil(1000 * usual_life_));
  while (first < last) {
    const int64_t middle = std::midpoint(first, last);
    if (1 - ChanceToOutlive(middle) >= chance) {
      last = middle;
    } else {
      first = middle + 1;
    }
  }
  return first;
}

}  // namespace fabtrack::wear
