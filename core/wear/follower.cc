#include "core/wear/follower.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/text.h"

namespace fabtrack::wear {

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
  if (condition().age == 0 || condition().blind) return std::nullopt;
  return ForeseeFor(health::kMaxHorizon, costs);
}

std::optional<health::Summary> Follower::Summarise(const health::Costs& costs) const {
  if (condition().age == 0 || condition().blind) return std::nullopt;
  const RemainingLife remaining = remaining_life();
  const int64_t last = remaining.Interval().second;
  const int64_t median = remaining.Quantile(0.5);
  health::Summary summary = SummaryOf(ForeseeFor(std::min(median, health::kMaxHorizon), costs));
  if (last <= health::kMaxHorizon) summary.high = last;
  return summary;
}

health::Prognosis Follower::ForeseeFor(int64_t periods, const health::Costs& costs) const {
  constexpr double kAllButCertain = 1e-4;
  const RemainingLife remaining = remaining_life();
  health::Prognosis prognosis;
  std::vector<health::Prognosis::Point>& curve = prognosis.curve;
  size_t best = 0;
  double survival = 1;
  double mean_life = 0;
  for (int64_t wait = 1; wait <= periods && survival > kAllButCertain; ++wait) {
    mean_life += survival;
    // Where sudden failures make waiting ever cheaper, later readings will still bring a PM in
    // time.
    const bool is_in_time = survival > 0.5;
    survival = remaining.ChanceToOutlive(wait);
    const double cost = std::lerp(costs.breakdown, costs.pm, survival);
    curve.push_back({1 - survival, cost / (condition().age + mean_life)});
    if (is_in_time && curve.back().cost < curve[best].cost) best = curve.size() - 1;
  }
  if (survival < 1e-3) prognosis.remaining_life = mean_life;
  const int64_t wait = static_cast<int64_t>(best) + 1 - model_->rule.lead;
  prognosis.best_wait = Decide() == Order::kNone ? std::max<int64_t>(2, wait) : 1;
  return prognosis;
}

Order Follower::Decide() const {
  if (condition().age == 0) return Order::kNone;
  const Order order = OrderFor(*model_, condition(), from_renewal_);
  const bool is_old = 2.0 * condition().age >= model_->survival.usual_life;
  return order == Order::kNone && is_old && StraySensor() ? Order::kUnseen : order;
}

std::optional<std::string> Follower::StraySensor() const {
  for (size_t i = 0; i < model_->ranges.size(); ++i) {
    const auto [low, high] = model_->ranges[i];
    const double margin = (high - low) / 10;
    const double level = filter_.levels()[i];
    if (level < low - margin || level > high + margin) return model_->scale.sensors[i].name;
  }
  return std::nullopt;
}

std::vector<Driver> Follower::Drivers() const {
  const Mode& mode = model_->modes[filter_.mode()];
  std::vector<Driver> drivers;
  for (size_t i = 0; i < mode.weights.size(); ++i) {
    if (std::isnan(scaler_.z()[i]) || scaler_.state(i).heard == 0) continue;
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

double PmAgeOf(const Model& model, const Life& life) {
  double pm_age = health::kNever;
  Follower follower(model);
  ForEachPeriod(life, [&](absl::Span<const health::Reading> readings) {
    follower.Step(readings);
    if (follower.Decide() == Order::kNone) return true;
    pm_age = static_cast<double>(follower.condition().age + model.rule.lead);
    return false;
  });
  return pm_age;
}

}  // namespace fabtrack::wear
