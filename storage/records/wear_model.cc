#include "storage/records/wear_model.h"

#include <algorithm>
#include <cmath>

namespace fabtrack::storage {
namespace {

using StoredWear = journal::WearModel;

constexpr auto kBaselines = MakeEnumTable<wear::Baseline, StoredWear::Baseline>({
    {wear::Baseline::kFleetUnlessFar, StoredWear::BASELINE_FLEET_UNLESS_FAR},
    {wear::Baseline::kFleet, StoredWear::BASELINE_FLEET},
    {wear::Baseline::kOwnStart, StoredWear::BASELINE_OWN_START},
});

// Returns `count` finite numbers, whatever the record holds.
std::vector<double> LoadNumbers(FieldReader& in,
                                const google::protobuf::RepeatedField<double>& stored,
                                size_t count) {
  in.Require(std::cmp_equal(stored.size(), count));
  std::vector<double> numbers;
  for (const double number : stored) numbers.push_back(in.Finite(number));
  numbers.resize(count);
  return numbers;
}

void StoreSensors(const wear::Model& model, StoredWear& message) {
  for (size_t i = 0; i < model.scale.sensors.size(); ++i) {
    const wear::SensorScale& sensor = model.scale.sensors[i];
    StoredWear::Sensor& added = *message.add_sensors();
    added.set_name(sensor.name);
    added.set_usual_start(sensor.usual_start);
    added.set_far(sensor.far);
    added.set_spread(sensor.spread);
    added.set_low(sensor.low);
    added.set_high(sensor.high);
    added.set_patience(sensor.patience);
    added.set_lowest_level(model.ranges[i].low);
    added.set_highest_level(model.ranges[i].high);
  }
  for (const auto& [recipe, norms] : model.scale.norms) {
    StoredWear::Recipe& added = *message.add_recipes();
    added.set_name(recipe);
    for (const std::optional<wear::Norm>& norm : norms) {
      added.add_means(norm ? norm->mean : 0);
      added.add_deviations(norm ? norm->deviation : -1);
    }
  }
}

void LoadSensors(FieldReader& in, const StoredWear& message, wear::Model& model) {
  for (const StoredWear::Sensor& sensor : message.sensors()) {
    in.Require(sensor.spread() > 0 && sensor.low() <= sensor.high());
    model.scale.sensors.push_back({.name = sensor.name(),
                                   .usual_start = in.Finite(sensor.usual_start()),
                                   .far = in.Finite(sensor.far()),
                                   .spread = in.Finite(sensor.spread()),
                                   .low = in.Finite(sensor.low()),
                                   .high = in.Finite(sensor.high()),
                                   .patience = sensor.patience()});
    model.ranges.push_back({in.Finite(sensor.lowest_level()), in.Finite(sensor.highest_level())});
  }
  const size_t count = model.ranges.size();
  for (const StoredWear::Recipe& recipe : message.recipes()) {
    const std::vector<double> means = LoadNumbers(in, recipe.means(), count);
    const std::vector<double> deviations = LoadNumbers(in, recipe.deviations(), count);
    if (!in.status().ok()) return;
    auto& norms = model.scale.norms[recipe.name()] = std::vector<std::optional<wear::Norm>>(count);
    for (size_t i = 0; i < count; ++i) {
      if (deviations[i] >= 0) norms[i] = wear::Norm{means[i], deviations[i]};
    }
  }
}

void StoreWearModel(const wear::Model& model, StoredWear& message) {
  StoreSensors(model, message);
  message.set_youth(model.scale.youth);
  message.set_baseline(kBaselines.ToWire(model.scale.baseline));
  for (const wear::Mode& mode : model.modes) {
    StoredWear::Mode& added = *message.add_modes();
    added.set_constant(mode.constant);
    added.mutable_weights()->Add(mode.weights.begin(), mode.weights.end());
    added.mutable_at_failure()->Add(mode.at_failure.begin(), mode.at_failure.end());
  }
  message.set_usual_life(model.survival.usual_life);
  for (const wear::Law& law : model.survival.laws) {
    message.mutable_laws()->Add(law.begin(), law.end());
  }
  message.set_sudden_hazard(model.survival.sudden_hazard);
  message.set_lead(model.rule.lead);
  message.set_hazard_limit(model.rule.hazard_limit);
  message.set_least_age(model.rule.least_age);
  if (model.rule.fixed_age != health::kNever) message.set_fixed_age(model.rule.fixed_age);
}

wear::Model LoadWearModel(FieldReader& in, const StoredWear& message) {
  constexpr size_t kFactors = std::tuple_size_v<wear::Law>;
  in.Require(!message.sensors().empty() && !message.modes().empty() && message.usual_life() >= 1 &&
             message.usual_life() <= 1e15 && message.lead() >= 0);
  wear::Model model = {
      .scale = {.youth = message.youth(), .baseline = in.Enum(kBaselines, message.baseline())},
      .survival = {.usual_life = message.usual_life(),
                   .sudden_hazard = in.Finite(message.sudden_hazard())},
      .rule = {.lead = in.Time(message.lead()),
               .hazard_limit = in.Finite(message.hazard_limit()),
               .least_age = in.Finite(message.least_age())}};
  if (message.has_fixed_age()) model.rule.fixed_age = in.Finite(message.fixed_age());
  LoadSensors(in, message, model);
  for (int i = 0; i < message.modes_size() && in.status().ok(); ++i) {
    const StoredWear::Mode& mode = message.modes(i);
    model.modes.push_back({in.Finite(mode.constant()),
                           LoadNumbers(in, mode.weights(), model.ranges.size()),
                           LoadNumbers(in, mode.at_failure(), model.ranges.size())});
  }
  const std::vector<double> laws = LoadNumbers(in, message.laws(), wear::kHorizons * kFactors);
  for (size_t i = 0; i < laws.size(); ++i)
    model.survival.laws[i / kFactors][i % kFactors] = laws[i];
  return model;
}

}  // namespace

void StoreWearFit(const wear::Fit& fit, journal::WearFit& message) {
  if (fit.model) StoreWearModel(*fit.model, *message.mutable_model());
  message.set_objection(fit.objection);
  message.set_lives(fit.lives);
  message.set_failures(fit.failures);
  message.set_worn_failures(fit.worn_failures);
  message.set_forestalled(fit.forestalled);
  message.set_evidence(fit.evidence);
}

wear::Fit LoadWearFit(FieldReader& in, const journal::WearFit& message) {
  wear::Fit fit = {.objection = message.objection(),
                   .lives = message.lives(),
                   .failures = message.failures(),
                   .worn_failures = message.worn_failures(),
                   .forestalled = message.forestalled(),
                   .evidence = in.Finite(message.evidence())};
  if (message.has_model()) fit.model = LoadWearModel(in, message.model());
  return fit;
}

}  // namespace fabtrack::storage
