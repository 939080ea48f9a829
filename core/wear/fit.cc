#include "core/wear/fit.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/health/evidence.h"
#include "core/health/fit.h"
#include "core/stats/sample_quantile.h"
#include "core/wear/training.h"

namespace fabtrack::wear {
namespace {

// How far its last index must have gone, from the usual one to that of failures, for a failure to
// count as worn and a life with a PM as forestalled.
constexpr double kWornShare = 0.5;
constexpr double kForestalledShare = 0.25;

// Takes a fit from the training to the model, a step for each method.
class Fitter {
 public:
  // `taught` are those of `lives` that `training` was made from.
  Fitter(absl::Span<const Life> lives, absl::Span<const Life* const> taught, Training training,
         double usual_life)
      : lives_(lives),
        conditions_(std::move(training.conditions)),
        courses_(lives.size()),
        stray_ages_(lives.size()) {
    model_ = {.scale = std::move(training.scale),
              .modes = std::move(training.modes),
              .survival = {usual_life},
              .ranges = std::move(training.watch.ranges)};
    for (size_t i = 0; i < lives.size(); ++i) courses_[i].end = lives[i].end();
    for (size_t i = 0; i < taught.size(); ++i) {
      courses_[taught[i] - lives.data()].conditions = conditions_[i];
      stray_ages_[taught[i] - lives.data()] = training.watch.stray_ages[i];
    }
  }

  double Evidence() const {
    std::vector<health::Signal> signals;
    for (size_t i = 0; i < lives_.size(); ++i) {
      health::Signal& signal = signals.emplace_back(health::Signal{.failed = lives_[i].failed()});
      for (const Condition& condition : courses_[i].conditions) {
        signal.by_age.push_back(condition.blind ? std::nan("") : condition.index());
      }
    }
    return health::EvidenceOf(signals);
  }

  // Tells the worn failures from the sudden ones, and returns their number.
  int64_t MarkWornFailures() {
    std::vector<double> usual;
    std::vector<double> at_failure;
    for (size_t i = 0; i < lives_.size(); ++i) {
      for (const Condition& condition : courses_[i].conditions) {
        if (!condition.blind) usual.push_back(condition.index());
      }
      if (lives_[i].failed() && Last(i) != nullptr) at_failure.push_back(Last(i)->index());
    }
    usual_index_ = stats::SampleQuantile(usual, 0.5);
    failing_index_ = stats::SampleQuantile(at_failure, 0.75);
    int64_t worn = 0;
    double periods = 0;
    double youngest = health::kNever;
    for (size_t i = 0; i < lives_.size(); ++i) {
      if (Last(i) == nullptr) continue;
      periods += lives_[i].length;
      if (!lives_[i].failed() || !EndsBeyond(i, kWornShare)) continue;
      courses_[i].wore_out = true;
      youngest = std::min(youngest, lives_[i].length);
      ++worn;
    }
    if (worn == 0) return 0;
    model_.rule.least_age = youngest / 2;
    sudden_hazard_ = static_cast<double>(std::ssize(at_failure) - worn) / periods;
    return worn;
  }

  // Fits the laws of the remaining life, and returns the number of forestalled lives.
  int64_t LearnSurvival(int64_t worn_failures) {
    const double usual_life = model_.survival.usual_life;
    model_.survival = FitSurvival(courses_, usual_life, worn_failures);
    int64_t forestalled = 0;
    for (size_t i = 0; i < lives_.size(); ++i) {
      if (lives_[i].ending != Ending::kPm || !EndsBeyond(i, kForestalledShare)) continue;
      // Steps of the golden ratio spread the draws evenly, with no random numbers.
      const double chance = std::fmod(0.5 + (std::numbers::phi * forestalled++), 1);
      const int64_t remaining = RemainingLife(model_.survival, *Last(i)).Quantile(chance);
      courses_[i].end += std::min(static_cast<double>(remaining), usual_life);
      courses_[i].wore_out = true;
    }
    if (forestalled > 0) model_.survival = FitSurvival(courses_, usual_life, worn_failures);
    model_.survival.sudden_hazard = sudden_hazard_;
    return forestalled;
  }

  // Sets the rule for ordering, and the lists of `study`. Returns the rule's cost for each period
  // of `ended`.
  double LearnRule(absl::Span<const health::Life> ended, const health::Costs& costs, int64_t lead,
                   Study& study) {
    double periods = 0;
    for (size_t i = 0; i < lives_.size(); ++i) {
      const Life& life = lives_[i];
      if (life.ending == Ending::kStillRunning) continue;
      const bool is_forestalled = courses_[i].wore_out && !life.failed();
      study.completed.push_back({.length = is_forestalled ? courses_[i].end : life.length,
                                 .failed = is_forestalled || life.failed()});
      periods += study.completed.back().length;
    }
    OrderRule& rule = model_.rule;
    rule.lead = lead;
    rule.fixed_age = health::BestFixedAge(study.completed, costs);
    // A period of life is worth the fleet's cost rate, less what no PM can prevent of it. That
    // depends on the rule in turn, so it starts from the lowest rate that any rule could reach.
    const double extra_cost = costs.breakdown - costs.pm;
    const double lowest_rate = costs.pm * static_cast<double>(study.completed.size()) / periods;
    rule.hazard_limit = std::min(1.0, lowest_rate / extra_cost);
    health::Outcome outcome;
    for (int round = 0; round < 2; ++round) {
      study.pm_ages = Replay();
      outcome = {};
      health::Book(ended, study.pm_ages, costs, outcome);
      const double rate = outcome.cost_per_period() - (extra_cost * sudden_hazard_);
      rule.hazard_limit = std::min(1.0, std::max(lowest_rate, rate) / extra_cost);
    }
    return outcome.cost_per_period();
  }

  Model TakeModel() && { return std::move(model_); }

 private:
  // The life's last condition, or null if it has none or that is blind.
  const Condition* Last(size_t life) const {
    const absl::Span<const Condition> all = courses_[life].conditions;
    return all.empty() || all.back().blind ? nullptr : &all.back();
  }

  bool EndsBeyond(size_t life, double share) const {
    return Last(life) != nullptr &&
           Last(life)->index() > std::lerp(usual_index_, failing_index_, share);
  }

  // Does what Follower::Decide() would have done, by what was learned without each life.
  std::vector<double> Replay() const {
    std::vector<double> pm_ages;
    for (size_t i = 0; i < lives_.size(); ++i) {
      if (lives_[i].ending == Ending::kStillRunning) continue;
      const absl::Span<const Condition> conditions = courses_[i].conditions;
      const auto ordered = std::ranges::find_if(conditions, [&](const Condition& condition) {
        return condition.age == stray_ages_[i] ||
               OrderFor(model_, condition, /*from_renewal=*/true) != Order::kNone;
      });
      double pm_age = conditions.empty() ? model_.rule.fixed_age : health::kNever;
      if (ordered != conditions.end())
        pm_age = static_cast<double>(ordered->age + model_.rule.lead);
      pm_ages.push_back(pm_age);
    }
    return pm_ages;
  }

  absl::Span<const Life> lives_;
  std::vector<std::vector<Condition>> conditions_;
  std::vector<Course> courses_;  // For each life. One that was not learned from has no conditions.
  std::vector<std::optional<int64_t>> stray_ages_;  // For each life.
  double sudden_hazard_ = 0;
  double usual_index_ = 0;
  double failing_index_ = 0;
  Model model_;
};

double MedianLength(absl::Span<const Life* const> lives) {
  std::vector<double> lengths;
  for (const Life* life : lives) {
    if (life->ending != Ending::kStillRunning) lengths.push_back(life->length);
  }
  return std::max(1.0, stats::SampleQuantile(std::move(lengths), 0.5));
}

}  // namespace

absl::StatusOr<Study> FitModel(absl::Span<const Life> lives, const health::Costs& costs,
                               int64_t lead, const Monitor& monitor) {
  Study study;
  Fit& fit = study.fit;
  const auto decline = [&](std::string objection) {
    fit.objection = std::move(objection);
    return std::move(study);
  };
  std::vector<const Life*> all;
  for (const Life& life : lives) all.push_back(&life);
  const std::vector<const Life*> taught = ChooseWithinLimit(all);
  fit.lives = std::ssize(taught);
  fit.failures = std::ranges::count_if(taught, &Life::failed);
  if (fit.failures < health::kMinFailures) {
    const auto has_failed = [](const Life& life) { return life.failed() && life.HasReadings(); };
    if (std::ranges::count_if(lives, has_failed) >= health::kMinFailures) {
      return decline(absl::StrCat("too few failed lives fit within the limit of ", kMaxValues,
                                  " periods times sensors; use longer periods"));
    }
    return decline(absl::StrCat("too few failures came after sensor readings: ", fit.failures,
                                ", and it takes ", health::kMinFailures));
  }
  const double usual_life = MedianLength(taught);
  const Scale scale = LearnScale(taught, usual_life);
  if (scale.sensors.empty()) return decline(WhyNoSensorIsScaled(taught));
  ASSIGN_OR_RETURN(Training training, Train(taught, scale, usual_life, PartOf(monitor, 0, 0.8)));
  Fitter fitter(lives, taught, std::move(training), usual_life);
  fit.evidence = fitter.Evidence();
  if (fit.evidence < health::kLeastEvidence) {
    return decline(absl::StrFormat(
        "the sensors do not foretell the failures: the evidence is %.1f, and it takes %.1f",
        std::floor(10 * fit.evidence) / 10, health::kLeastEvidence));
  }
  fit.worn_failures = fitter.MarkWornFailures();
  if (fit.worn_failures < health::kMinFailures) {
    return decline(absl::StrCat("too few failures showed wear in the sensors: ", fit.worn_failures,
                                ", and it takes ", health::kMinFailures));
  }
  fit.forestalled = fitter.LearnSurvival(fit.worn_failures);
  if (!monitor(1)) return Cancelled();
  std::vector<health::Life> ended;
  for (const Life& life : lives) {
    if (life.ending != Ending::kStillRunning) ended.push_back({{}, life.length, life.failed()});
  }
  const double cost = fitter.LearnRule(ended, costs, lead, study);
  health::Outcome by_age;
  health::Book(ended, health::HeldOutFixedAges(study.completed, costs), costs, by_age);
  if (cost >= by_age.cost_per_period()) {
    return decline("the model would have cost no less than the best fixed age");
  }
  fit.model = std::move(fitter).TakeModel();
  return study;
}

}  // namespace fabtrack::wear
