#include "core/health/limits.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/health/capability.h"

namespace fabtrack::health {
namespace {

constexpr double kHealthyMci = 2;

// Welford's running mean and sum of squares.
struct Spread {
  void Add(double value) {
    const double step = value - mean;
    mean += step / static_cast<double>(++count);
    squares += step * (value - mean);
  }

  size_t count = 0;
  double mean = 0;
  double squares = 0;
};

}  // namespace

Limits Combine(const Limits& given, const Limits& learned) {
  Limits all = given;
  for (const auto& [recipe, sensors] : learned) all[recipe].insert(sensors.begin(), sensors.end());
  if (const auto general = all.find(""); general != all.end()) {
    for (auto& [recipe, sensors] : all) {
      if (!recipe.empty()) sensors.insert(general->second.begin(), general->second.end());
    }
  }
  return all;
}

const SensorLimits* LimitsFor(const Limits& limits, const std::string& recipe) {
  auto found = limits.find(recipe);
  if (found == limits.end()) found = limits.find("");
  return found == limits.end() ? nullptr : &found->second;
}

LearnedLimits Learn(absl::Span<const Reading* const> baseline) {
  std::map<std::string, Spread> spreads;
  for (const Reading* reading : baseline) {
    for (const auto& [name, value] : reading->sensors) spreads[name].Add(value);
  }
  LearnedLimits learned;
  for (const auto& [name, spread] : spreads) {
    const double deviation = std::sqrt(spread.squares / static_cast<double>(spread.count));
    if (spread.count < kMinBaseline) {
      learned.scarce.push_back(name);
    } else if (deviation <= 1e-12 * std::abs(spread.mean)) {  // What is left is rounding.
      learned.constant.push_back(name);
    } else {
      learned.limits[name] = {spread.mean, deviation};
    }
  }
  if (learned.limits.empty()) return learned;

  // A gap counts as on target, and the sensor's other values are stretched to make up for it.
  std::vector<double> scaled;
  for (const auto& [name, limit] : learned.limits) {
    const double stretch = std::sqrt(static_cast<double>(baseline.size()) / spreads[name].count);
    for (const Reading* reading : baseline) {
      scaled.push_back(stretch * (reading->ValueOf(name).value_or(limit.target) - limit.target) /
                       limit.half_width);
    }
  }
  // The MCI is proportional to the half-widths.
  const double multiple = kHealthyMci / Mci(scaled, baseline.size());
  for (auto& [name, limit] : learned.limits) limit.half_width *= multiple;
  return learned;
}

std::vector<std::string> NotesOn(const LearnedLimits& learned) {
  std::vector<std::string> notes;
  if (!learned.constant.empty()) {
    notes.push_back("left out as constant in the baseline: " +
                    absl::StrJoin(learned.constant, ", "));
  }
  if (!learned.scarce.empty()) {
    notes.push_back(absl::StrCat("left out as having under ", kMinBaseline,
                                 " values in the baseline: ", absl::StrJoin(learned.scarce, ", ")));
  }
  return notes;
}

}  // namespace fabtrack::health
