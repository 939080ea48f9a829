#include "core/wear/scale.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/name_list.h"
#include "core/stats/quantiles.h"
#include "core/stats/sample_quantile.h"

namespace fabtrack::wear {
namespace {

constexpr double kYouth = 0.2;        // As a share of the usual life.
constexpr double kPatience = 0.05;    // Likewise.
constexpr double kFarDeviations = 4;  // Of the starts of all lives.
constexpr double kGlitchDeviations = 5;
constexpr double kLargestZ = 1e9;  // It keeps all sums of squares finite.

// Calls `visit` with the index in `sensors` and the value of each sensor that `reading` has.
template <class Visit>
void ForEachValue(const std::vector<SensorScale>& sensors, const health::Reading& reading,
                  const Visit& visit) {
  auto value = reading.sensors.begin();
  for (size_t i = 0; i < sensors.size() && value != reading.sensors.end();) {
    const int order = value->first.compare(sensors[i].name);
    if (order == 0) visit(i, value->second);
    if (order <= 0) ++value;
    if (order >= 0) ++i;
  }
}

// The range of the middle 99% of `values`, made wider by half at each end.
std::pair<double, double> PlausibleRange(const std::vector<double>& values) {
  const double low = stats::SampleQuantile(values, 0.005);
  const double high = stats::SampleQuantile(values, 0.995);
  return {low - ((high - low) / 2), high + ((high - low) / 2)};
}

// The mean and deviation of `values`, which must not be empty, without the pull of glitches.
Norm RobustNorm(const std::vector<double>& values) {
  const auto [low, high] = PlausibleRange(values);
  const double first = std::clamp(values.front(), low, high);
  double sum = 0;
  for (const double value : values) sum += std::clamp(value, low, high) - first;
  const double mean = first + (sum / values.size());
  double squares = 0;
  const double unit = high > low ? high - low : 1;  // The squares of tiny values would all be 0.
  for (const double value : values) {
    squares += std::pow((std::clamp(value, low, high) - mean) / unit, 2);
  }
  const double deviation = unit * std::sqrt(squares / values.size());
  return {mean, deviation > 1e-12 * std::abs(mean) ? deviation : 0};  // Less is only rounding.
}

// The values of one sensor.
struct Values {
  void Add(double value, int64_t age, const Life& life) {
    all.push_back(value);
    if (2.0 * age <= life.length) healthy.push_back(value);
  }

  // A sensor may rest until wear sets in, as a count of particles does. Its deviation is then that
  // of whole lives.
  std::optional<Norm> ToNorm() const {
    if (healthy.size() < kMinNormValues) return std::nullopt;
    Norm norm = RobustNorm(healthy);
    if (norm.deviation == 0) norm.deviation = RobustNorm(all).deviation;
    return norm;
  }

  std::vector<double> healthy;
  std::vector<double> all;
};

// Returns the sensors that are still in use. One that has stopped for good is left out, so that the
// others get its weight.
std::vector<SensorScale> SensorsInUse(absl::Span<const Life* const> lives) {
  constexpr size_t kNewestLives = 20;
  std::vector<const Life*> newest;
  for (size_t i = 0; i < lives.size(); ++i) {
    if (i + kNewestLives >= lives.size() || lives[i]->ending == Ending::kStillRunning) {
      newest.push_back(lives[i]);
    }
  }
  std::vector<SensorScale> sensors;
  for (std::string& name : CommonSensors(newest)) sensors.push_back({std::move(name)});
  return sensors;
}

// Returns for each recipe the values of each of `sensors`.
std::map<std::string, std::vector<Values>> ValuesByRecipe(absl::Span<const Life* const> lives,
                                                          const std::vector<SensorScale>& sensors) {
  std::map<std::string, std::vector<Values>> by_recipe;
  for (const std::string& name : CommonRecipes(lives)) by_recipe[name].resize(sensors.size());
  for (const Life* life : lives) {
    for (const health::Reading& reading : life->readings) {
      const auto own = by_recipe.find(reading.recipe);
      if (own == by_recipe.end() || reading.time > life->periods()) continue;
      ForEachValue(sensors, reading,
                   [&](size_t i, double value) { own->second[i].Add(value, reading.time, *life); });
    }
  }
  return by_recipe;
}

// Sets the sensors and their norms.
void LearnNorms(absl::Span<const Life* const> lives, Scale& scale) {
  const std::vector<SensorScale> sensors = SensorsInUse(lives);
  const std::map<std::string, std::vector<Values>> by_recipe = ValuesByRecipe(lives, sensors);
  for (size_t i = 0; i < sensors.size(); ++i) {
    std::vector<std::optional<Norm>> norms;
    norms.reserve(by_recipe.size());
    for (const auto& [recipe, values] : by_recipe) norms.push_back(values[i].ToNorm());
    if (std::ranges::none_of(norms, [](const auto& norm) { return norm && norm->deviation > 0; })) {
      continue;
    }
    scale.sensors.push_back(sensors[i]);
    auto norm = norms.begin();
    for (const auto& [recipe, values] : by_recipe) scale.norms[recipe].push_back(*norm++);
  }
  std::erase_if(scale.norms, [](const auto& recipe) {
    return std::ranges::none_of(recipe.second, [](const auto& norm) { return norm.has_value(); });
  });
}

// Sets how the lives start in each sensor, and how long it may go without a value.
void LearnHabits(absl::Span<const Life* const> lives, double usual_life, Scale& scale) {
  std::vector<std::vector<double>> starts(scale.sensors.size());
  std::vector<std::vector<double>> gaps(scale.sensors.size());
  for (const Life* life : lives) {
    Scaler scaler(scale);
    std::vector<int64_t> heard(scale.sensors.size());
    ForEachPeriod(*life, [&](absl::Span<const health::Reading> readings) {
      scaler.Step(readings);
      for (size_t i = 0; i < heard.size(); ++i) {
        const int64_t before = std::exchange(heard[i], scaler.state(i).heard);
        if (heard[i] > before) gaps[i].push_back(static_cast<double>(heard[i] - before));
      }
      return true;
    });
    for (size_t i = 0; i < starts.size(); ++i) {
      if (scaler.state(i).start_values > 0) starts[i].push_back(scaler.state(i).start);
    }
  }
  for (size_t i = 0; i < starts.size(); ++i) {
    SensorScale& sensor = scale.sensors[i];
    const double usual_gap = stats::SampleQuantile(gaps[i], 0.9);
    sensor.patience = std::llround(std::max(kPatience * usual_life, 3 * usual_gap));
    if (starts[i].empty()) continue;
    sensor.usual_start = stats::SampleQuantile(starts[i], 0.5);
    for (double& start : starts[i]) start = std::abs(start - sensor.usual_start);
    const double deviation = stats::SampleQuantile(starts[i], 0.5) / stats::NormalQuantile(0.75);
    sensor.far = kFarDeviations * std::max(deviation, 1 / std::sqrt(scale.youth));
  }
}

}  // namespace

Scaler::Scaler(const Scale& scale, bool from_renewal)
    : scale_(&scale),
      from_renewal_(from_renewal),
      states_(scale.sensors.size()),
      z_(scale.sensors.size(), std::nan("")) {}

void Scaler::Step(absl::Span<const health::Reading> readings) {
  ++age_;
  std::vector<std::pair<double, int>> sums(z_.size());
  for (const health::Reading& reading : readings) {
    const auto norms = scale_->norms.find(reading.recipe);
    if (norms == scale_->norms.end()) continue;
    ForEachValue(scale_->sensors, reading, [&](size_t i, double value) {
      const std::optional<Norm>& norm = norms->second[i];
      if (!norm) return;
      states_[i].value = value;
      states_[i].norm = *norm;
      ++sums[i].second;
      if (norm->deviation == 0) return;
      sums[i].first += std::clamp((value - norm->mean) / norm->deviation, -kLargestZ, kLargestZ);
    });
  }
  for (size_t i = 0; i < z_.size(); ++i) {
    if (sums[i].second > 0) Hear(i, sums[i].first / sums[i].second);
    const bool lacks_start = scale_->baseline == Baseline::kOwnStart &&
                             states_[i].start_values == 0 &&
                             (age_ > scale_->youth || !from_renewal_);
    const bool is_silent =
        states_[i].heard == 0 || age_ - states_[i].heard > scale_->sensors[i].patience;
    if (lacks_start || is_silent) z_[i] = std::nan("");
  }
}

void Scaler::Hear(size_t sensor, double z) {
  State& state = states_[sensor];
  state.heard = age_;
  if (from_renewal_ && age_ <= scale_->youth) {
    // A value far from the start so far cancels one that made it. So a glitch does not count, even
    // as the first value, and a lasting step wins in the end.
    const bool is_far = std::abs(z - state.start) > kGlitchDeviations;
    if (is_far && state.start_values > 0) --state.start_values;
    if (!is_far || state.start_values == 0) {
      state.start += (z - state.start) / static_cast<double>(++state.start_values);
    }
  }
  const SensorScale& scale = scale_->sensors[sensor];
  z_[sensor] = std::clamp((z - OffsetOf(sensor)) / scale.spread, scale.low, scale.high);
}

double Scaler::OffsetOf(size_t sensor) const {
  if (scale_->baseline == Baseline::kFleet || states_[sensor].start_values == 0) return 0;
  const SensorScale& scale = scale_->sensors[sensor];
  const double offset = states_[sensor].start - scale.usual_start;
  return scale_->baseline == Baseline::kOwnStart || std::abs(offset) > scale.far ? offset : 0;
}

double Scaler::ValueOf(size_t sensor, double z) const {
  const Norm& norm = states_[sensor].norm;
  return norm.mean + (norm.deviation * ((z * scale_->sensors[sensor].spread) + OffsetOf(sensor)));
}

Scale LearnScale(absl::Span<const Life* const> lives, double usual_life) {
  Scale scale = {.youth = static_cast<int64_t>(std::ceil(kYouth * usual_life))};
  LearnNorms(lives, scale);
  LearnHabits(lives, usual_life, scale);
  return scale;
}

std::string WhyNoSensorIsScaled(absl::Span<const Life* const> lives) {
  const std::vector<SensorScale> sensors = SensorsInUse(lives);
  if (sensors.empty()) return "every value of a sensor is missing in the newest lives";
  const std::map<std::string, std::vector<Values>> by_recipe = ValuesByRecipe(lives, sensors);
  std::set<std::string> constant;
  std::set<std::string> scarce;
  for (size_t i = 0; i < sensors.size(); ++i) {
    const auto has_norm = [&](const auto& recipe) { return recipe.second[i].ToNorm().has_value(); };
    (std::ranges::any_of(by_recipe, has_norm) ? constant : scarce).insert(sensors[i].name);
  }
  std::vector<std::string> reasons;
  if (!constant.empty()) reasons.push_back("these sensors are constant: " + NameList(constant));
  if (!scarce.empty()) {
    reasons.push_back(absl::StrCat(
        "these sensors have under ", kMinNormValues,
        " values of any one recipe in the first halves of the lives: ", NameList(scarce)));
  }
  return absl::StrJoin(reasons, "; ");
}

std::vector<ScaledLife> ScaleLives(absl::Span<const Life* const> lives, Scale& scale) {
  std::vector<ScaledLife> scaled;
  for (const Life* life : lives) {
    ScaledLife& z = scaled.emplace_back();
    Scaler scaler(scale);
    ForEachPeriod(*life, [&](absl::Span<const health::Reading> readings) {
      scaler.Step(readings);
      z.insert(z.end(), scaler.z().begin(), scaler.z().end());
      return true;
    });
  }
  const size_t count = scale.sensors.size();
  for (size_t i = 0; i < count; ++i) {
    Values values;
    for (size_t life = 0; life < lives.size(); ++life) {
      for (size_t cell = i; cell < scaled[life].size(); cell += count) {
        const double z = scaled[life][cell];
        if (!std::isnan(z)) values.Add(z, static_cast<int64_t>(1 + (cell / count)), *lives[life]);
      }
    }
    if (values.all.empty()) continue;
    SensorScale& sensor = scale.sensors[i];
    sensor.spread = std::max(values.ToNorm().value_or(Norm{0, 1}).deviation, 1 / kLargestZ);
    const auto [low, high] = PlausibleRange(values.all);
    sensor.low = low / sensor.spread;
    sensor.high = high / sensor.spread;
    for (ScaledLife& z : scaled) {
      for (size_t cell = i; cell < z.size(); cell += count) {
        z[cell] = std::clamp(z[cell] / sensor.spread, sensor.low, sensor.high);  // NaN stays NaN.
      }
    }
  }
  return scaled;
}

}  // namespace fabtrack::wear
