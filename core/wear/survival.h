// Foretells the remaining life R from a condition.
//
// R is taken to be log-logistic, with a location that is linear in the condition. No one such law
// fits both the next few periods and a whole life, so one is fitted for each of seven horizons,
// each twice the one before. A law learns only whether and when lives failed within its horizon.
//
// The laws are about failures by wear. Those that come with no warning have a constant hazard.

#ifndef FABTRACK_CORE_WEAR_SURVIVAL_H_
#define FABTRACK_CORE_WEAR_SURVIVAL_H_

#include <array>
#include <cstdint>
#include <utility>

#include "absl/types/span.h"
#include "core/wear/condition.h"

namespace fabtrack::wear {

inline constexpr size_t kHorizons = 7;

// The factors of the log of the time ahead, the three indexes, the log of the age, and 1. Their sum
// of products is the log of the odds of a failure by then.
using Law = std::array<double, kSpans + 3>;

// One life, as the laws learn from it.
struct Course {
  absl::Span<const Condition> conditions;  // Those that are blind are passed over.
  double end = 0;                          // Its age when it ended.
  bool wore_out = false;                   // If not, it is censored.
};

struct FittedLaw {
  Law law = {1};
  double loss = 0;  // Lower is better. It compares fits to the same lives.
};

// Fits the law of the horizon with the index `horizon`, by maximum likelihood with a small ridge.
FittedLaw FitLaw(absl::Span<const Course> courses, size_t horizon, double usual_life);

struct Survival {
  // Returns the chance of a failure by wear in the period that follows `lead` more, if there is
  // none before.
  double HazardAfter(const Condition& condition, int64_t lead) const;

  double usual_life = 1;  // The median length of the lives, in periods.
  std::array<Law, kHorizons> laws = {};
  double sudden_hazard = 0;  // For each period.

  bool operator==(const Survival&) const = default;
};

// Fits all the laws, and widens them as a margin for resting on only `failures` failures.
Survival FitSurvival(absl::Span<const Course> courses, double usual_life, int64_t failures);

// The distribution of the remaining life of one entity, in periods.
class RemainingLife {
 public:
  RemainingLife(const Survival& survival, const Condition& condition);

  // P(R > periods). It is 1 at 0, and never rises.
  double ChanceToOutlive(int64_t periods) const;
  // Returns the first period by whose end the chance of a failure is at least `chance`. It looks no
  // further than a thousand usual lives.
  int64_t Quantile(double chance) const;
  // The first and the last period of the 90% interval.
  std::pair<int64_t, int64_t> Interval() const { return {Quantile(0.05), Quantile(0.95)}; }

 private:
  double ByLaw(size_t horizon, double periods) const;

  double usual_life_;
  double sudden_hazard_;
  std::array<double, kHorizons> slopes_ = {};
  std::array<double, kHorizons> locations_ = {};
  std::array<double, kHorizons> ceilings_ = {};  // The least chance within the horizons before.
};

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_SURVIVAL_H_
