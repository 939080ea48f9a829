#include "core/health/assessment.h"

#include <algorithm>
#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/health/capability.h"

namespace fabtrack::health {
namespace {

constexpr double kCapableScore = 70;
constexpr size_t kMaxBlamed = 3;
constexpr double kFarthest = 1e6;  // The score is 0 long before, and squares stay finite.

// Returns the readings that make the score, the newest first.
std::vector<const Reading*> WindowOf(absl::Span<const Reading> readings, const Limits& limits,
                                     size_t size) {
  std::vector<const Reading*> window;
  WindowFiller filler(limits, size);
  for (auto reading = readings.rbegin(); reading != readings.rend() && !filler.full(); ++reading) {
    if (filler.Offer(*reading)) window.push_back(&*reading);
  }
  return window;
}

// For each of `sensors`, a scaled value for each reading; NaN where the reading has none.
std::vector<double> Scale(const SensorLimits& sensors, const std::vector<const Reading*>& window,
                          const Limits& limits) {
  std::vector<double> scaled(sensors.size() * window.size(), std::nan(""));
  for (size_t row = 0; row < window.size(); ++row) {
    const SensorLimits& own = *LimitsFor(limits, window[row]->recipe);
    auto value = window[row]->sensors.begin();
    const auto end = window[row]->sensors.end();
    size_t cell = row;
    for (auto sensor = sensors.begin(); sensor != sensors.end(); ++sensor, cell += window.size()) {
      int order = 1;
      while (value != end && (order = value->first.compare(sensor->first)) < 0) ++value;
      const auto limit = &own == &sensors ? sensor : own.find(sensor->first);
      if (order != 0 || limit == own.end()) continue;
      const double z = ((value++)->second - limit->second.target) / limit->second.half_width;
      scaled[cell] = std::clamp(z, -kFarthest, kFarthest);
    }
  }
  return scaled;
}

void Blame(double score, std::vector<SensorHealth>& sensors) {
  absl::c_stable_sort(sensors, [](const auto& a, const auto& b) { return a.score < b.score; });
  for (size_t i = 0; i < std::min(kMaxBlamed, sensors.size()); ++i) {
    sensors[i].blamed = (i == 0 ? score : sensors[i].score) < kCapableScore;
  }
}

}  // namespace

Zone SensorHealth::zone() const {
  if (std::abs(z) < 2.0 / 3) return Zone::kSafe;
  return std::abs(z) < 1 ? Zone::kWarning : Zone::kDangerous;
}

bool WindowFiller::Offer(const Reading& reading) {
  const SensorLimits* known = LimitsFor(*limits_, reading.recipe);
  const auto has_limit = [&](const auto& sensor) { return known->contains(sensor.first); };
  if (reading.score && empty_) {
    room_ = 0;
    return true;
  }
  if (known == nullptr || absl::c_none_of(reading.sensors, has_limit)) {
    --patience_;
    return false;
  }
  empty_ = false;
  --room_;
  return true;
}

Assessment Assess(absl::Span<const Reading> readings, const Limits& limits, size_t window) {
  Assessment result;
  if (readings.empty()) return result;
  if (const Reading& latest = readings.back(); !latest.score) {
    const SensorLimits* known = LimitsFor(limits, latest.recipe);
    for (const auto& [name, value] : latest.sensors) {
      if (known == nullptr || !known->contains(name)) result.unlimited.push_back(name);
    }
  }
  const std::vector<const Reading*> used = WindowOf(readings, limits, window);
  if (used.empty()) return result;
  const Reading& newest = *used.front();
  result.time = newest.time;
  result.readings = used.size();
  result.score = newest.score;
  if (newest.score) return result;

  const SensorLimits& sensors = *LimitsFor(limits, newest.recipe);
  const std::vector<double> all = Scale(sensors, used, limits);
  std::vector<double> scaled;
  size_t column = 0;
  for (const auto& [name, limit] : sensors) {
    const auto own = absl::MakeConstSpan(all).subspan(column++ * used.size(), used.size());
    const auto is_known = [](double z) { return !std::isnan(z); };
    const size_t known = absl::c_count_if(own, is_known);
    if (known < own.size()) (known == 0 ? result.dropped : result.patchy).push_back(name);
    if (known == 0) continue;
    // As in Learn(), a missing value counts as on target, and the sensor's other values are
    // stretched so that its mean square stays the same.
    const double stretch = std::sqrt(static_cast<double>(own.size()) / known);
    for (const double z : own) scaled.push_back(is_known(z) ? stretch * z : 0);
    const auto filled = absl::MakeConstSpan(scaled).last(own.size());
    const double mean_square = absl::c_inner_product(filled, filled, 0.0) / own.size();
    const size_t latest = absl::c_find_if(own, is_known) - own.begin();
    result.sensors.push_back({name,
                              LimitsFor(limits, used[latest]->recipe) == &sensors
                                  ? limit
                                  : LimitsFor(limits, used[latest]->recipe)->at(name),
                              used[latest]->ValueOf(name).value_or(0), own[latest],
                              ScoreOf(1 / (3 * std::sqrt(mean_square)))});
  }
  if (scaled.empty()) return result;
  const double mci = Mci(scaled, used.size());
  if (std::isfinite(mci)) result.mci = mci;
  result.score = ScoreOf(mci);
  Blame(*result.score, result.sensors);
  return result;
}

std::vector<std::string> NotesOn(const Assessment& assessment, size_t window) {
  std::vector<std::string> notes;
  if (!assessment.unlimited.empty()) {
    notes.push_back(absl::StrCat(kNoLimitsFor, absl::StrJoin(assessment.unlimited, ", ")));
  }
  if (!assessment.dropped.empty()) {
    notes.push_back(absl::StrCat("left out, as the window has no value of them: ",
                                 absl::StrJoin(assessment.dropped, ", ")));
  }
  if (!assessment.patchy.empty()) {
    notes.push_back(absl::StrCat("scored on the values that the window has of them: ",
                                 absl::StrJoin(assessment.patchy, ", ")));
  }
  if (assessment.sensors.empty()) return notes;
  if (assessment.readings < window) {
    notes.push_back(absl::StrCat("the window has only ", assessment.readings, " of its ", window,
                                 " readings, so the score is rough"));
  } else if (assessment.readings < assessment.sensors.size()) {
    notes.push_back(absl::StrCat("with ", assessment.readings, " readings of ",
                                 assessment.sensors.size(),
                                 " sensors, their correlations count only in part"));
  }
  return notes;
}

}  // namespace fabtrack::health
