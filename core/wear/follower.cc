#include "core/wear/follower.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/text.h"

namespace fabtrack::wear {
namespace {

// Gives what a PM would cost after each wait in turn, by the formula of core/health/prognosis.h.
class CostCurve {
 public:
  CostCurve(const RemainingLife& remaining, int64_t age, const health::Costs& costs)
      : remaining_(remaining), age_(age), costs_(costs) {}

  health::Prognosis::Point Step() {
    mean_life_ += survival_;
    survival_ = remaining_.ChanceToOutlive(++wait_);
    return {1 - survival_, std::lerp(costs_.breakdown, costs_.pm, survival_) / (age_ + mean_life_)};
  }

  int64_t wait() const { return wait_; }
  double survival() const { return survival_; }
  double mean_life() const { return mean_life_; }

 private:
  RemainingLife remaining_;
  int64_t age_;
  health::Costs costs_;
  int64_t wait_ = 0;
  double survival_ = 1;
  double mean_life_ = 0;
};

}  // namespace

Follower::Follower(const Model& model, bool from_renewal)
    : model_(&model),
      from_renewal_(from_renewal),
      scaler_(model.scale, from_renewal),
      filter_(model.modes, model.survival.usual_life) {}

void Follower::Step(absl::Span<const health::Reading> readings) {
  scaler_.Step(readings);
  filter_.Step(scaler_.z());
  if (!readings.empty()) unknown_recipe_.reset();
  for (const health::Reading& reading : readings) {
    if (!model_->scale.norms.contains(reading.recipe)) unknown_recipe_ = reading.recipe;
  }
}

double Follower::wear() const { return std::clamp(condition().indexes[1], 0.0, 1.0); }

std::optional<health::Prognosis> Follower::Foresee(const health::Costs& costs) const {
  constexpr double kAllButCertain = 1e-4;
  const std::optional<health::Timing> timing = TimingWithin(health::kMaxHorizon, costs);
  if (!timing) return std::nullopt;
  health::Prognosis prognosis;
  prognosis.best_wait = timing->best_wait;
  CostCurve curve(remaining_life(), condition().age, costs);
  while (curve.wait() < health::kMaxHorizon && curve.survival() > kAllButCertain) {
    prognosis.curve.push_back(curve.Step());
  }
  if (curve.survival() < 1e-3) prognosis.remaining_life = curve.mean_life();
  return prognosis;
}

std::optional<health::Summary> Follower::Summarise(int64_t look_ahead,
                                                   const health::Costs& costs) const {
  const std::optional<health::Timing> timing = TimingWithin(look_ahead, costs);
  if (!timing) return std::nullopt;
  const RemainingLife remaining = remaining_life();
  const auto [first, last] = remaining.Interval();
  const int64_t median = remaining.Quantile(0.5);
  health::Summary summary = {*timing};
  if (median <= health::kMaxHorizon) summary.median = median;
  if (first <= health::kMaxHorizon) summary.low = first - 1;
  if (last <= health::kMaxHorizon) summary.high = last;
  return summary;
}

std::optional<health::Timing> Follower::TimingWithin(int64_t look_ahead,
                                                     const health::Costs& costs) const {
  if (condition().blind) return std::nullopt;
  const RemainingLife remaining = remaining_life();
  health::Timing timing;
  if (Decide() == Order::kNone) {
    CostCurve curve(remaining, condition().age, costs);
    double cheapest = health::kNever;
    // Where sudden failures make waiting ever cheaper, later readings will still bring a PM in
    // time. So the search ends at the median.
    while (curve.wait() < health::kMaxHorizon && curve.survival() > 0.5) {
      const double cost = curve.Step().cost;
      if (cost >= cheapest) continue;
      cheapest = cost;
      timing.best_wait = std::max<int64_t>(2, curve.wait() - model_->rule.lead);
      if (timing.best_wait > look_ahead) return std::nullopt;
    }
  }
  timing.safe_wait = std::min(remaining.Quantile(health::kLikelyFailure) - 1, health::kMaxHorizon);
  return timing;
}

Order Follower::Decide() const {
  if (condition().age == 0) return Order::kNone;
  const Order order = OrderFor(*model_, condition(), from_renewal_);
  const bool is_watched = IsWatchedAt(condition().age, model_->survival.usual_life);
  return order == Order::kNone && is_watched && StraySensor() ? Order::kUnseen : order;
}

std::optional<std::string> Follower::StraySensor() const {
  for (size_t i = 0; i < model_->ranges.size(); ++i) {
    if (model_->ranges[i].IsLeftBy(filter_.levels()[i])) return model_->scale.sensors[i].name;
  }
  return std::nullopt;
}

std::vector<Driver> Follower::Drivers() const {
  const Mode& mode = model_->modes[filter_.mode()];
  std::vector<Driver> drivers;
  for (size_t i = 0; i < mode.weights.size(); ++i) {
    if (std::isnan(scaler_.z()[i])) continue;
    const double level = filter_.levels()[i];
    drivers.push_back({.sensor = model_->scale.sensors[i].name,
                       .share = mode.weights[i] * level,
                       .value = scaler_.state(i).value,
                       .smoothed = scaler_.ValueOf(i, level),
                       .healthy = scaler_.ValueOf(i, 0),
                       .at_failure = scaler_.ValueOf(i, mode.at_failure[i])});
  }
  std::ranges::stable_sort(drivers, std::greater(), &Driver::share);
  return drivers;
}

std::vector<std::string> Follower::Notes() const {
  const Scale& scale = model_->scale;
  std::vector<std::string> silent;
  std::vector<std::string> far;
  for (size_t i = 0; i < scale.sensors.size(); ++i) {
    if (std::isnan(scaler_.z()[i])) silent.push_back(scale.sensors[i].name);
    if (scale.baseline == Baseline::kFleetUnlessFar && scaler_.age() >= scale.youth &&
        scaler_.OffsetOf(i) != 0) {
      far.push_back(scale.sensors[i].name);
    }
  }
  std::vector<std::string> notes;
  if (unknown_recipe_) {
    notes.push_back(absl::StrCat("the wear model has not learned the recipe ",
                                 Quote(*unknown_recipe_), " yet, and passes over its readings"));
  }
  if (scale.baseline == Baseline::kOwnStart && !from_renewal_) {
    notes.emplace_back(
        "the wear model measures from the start of a life, which the history lacks, so the PM goes "
        "by age");
  } else if (condition().blind) {
    notes.push_back(absl::StrCat("the PM goes by age, as the wear model has no recent value of ",
                                 absl::StrJoin(silent, ", ")));
  } else if (!silent.empty()) {
    notes.push_back(absl::StrCat("the other sensors stand in for those with no recent value: ",
                                 absl::StrJoin(silent, ", ")));
  }
  if (!far.empty()) {
    notes.push_back(absl::StrCat(
        "taken as recalibrated, since they began this life far from where others began: ",
        absl::StrJoin(far, ", ")));
  }
  if (const std::optional<std::string> stray = StraySensor()) {
    notes.push_back(
        absl::StrCat(*stray, " is beyond its range in all past lives, so the prognosis is unsure"));
  }
  if (Decide() == Order::kNone &&
      OrderFor(*model_, condition(), /*from_renewal=*/false) == Order::kWorn) {
    notes.emplace_back(
        "it reads as worn, but no PM is ordered under half the age of the youngest failure by "
        "wear");
  }
  return notes;
}

Replayed ReplayLife(const Model& model, const Life& life) {
  Replayed replayed;
  Follower follower(model);
  ForEachPeriod(life, [&](absl::Span<const health::Reading> readings) {
    follower.Step(readings);
    replayed.blind = follower.condition().blind;
    if (follower.Decide() == Order::kNone) return true;
    replayed.pm_age = static_cast<double>(follower.condition().age + model.rule.lead);
    return false;
  });
  return replayed;
}

}  // namespace fabtrack::wear
