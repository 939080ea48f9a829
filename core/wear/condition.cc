#include "core/wear/condition.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace fabtrack::wear {
namespace {

constexpr std::array<double, kSpans> kMemories = {0.015, 0.05, 0.15};  // Shares of the usual life.
constexpr double kHeadStart = 0.03;                                    // Likewise.
constexpr double kLeastHeardShare = 0.25;

// A mode's weighted sum over the sensors that are not silent, and the share that they have of the
// sum at a failure.
struct Heard {
  double sum = 0;
  double share = 0;
};

Heard WeighHeard(const Mode& mode, absl::Span<const double> z) {
  Heard heard;
  double whole = 0;
  double part = 0;
  for (size_t i = 0; i < z.size(); ++i) {
    const double at_failure = mode.weights[i] * mode.at_failure[i];
    whole += at_failure;
    if (std::isnan(z[i])) continue;
    heard.sum += mode.weights[i] * z[i];
    heard.share = 1;
    part += at_failure;
  }
  if (whole > 0) heard.share = part / whole;
  return heard;
}

// How far `levels` have gone in the direction of the mode's failures.
double ProgressToward(const Mode& mode, const std::vector<double>& levels) {
  const std::vector<double>& end = mode.at_failure;
  const double length = std::sqrt(std::inner_product(end.begin(), end.end(), end.begin(), 0.0));
  return length > 0 ? std::inner_product(end.begin(), end.end(), levels.begin(), 0.0) / length : 0;
}

}  // namespace

ConditionFilter::ConditionFilter(absl::Span<const Mode> modes, double usual_life)
    : modes_(modes),
      usual_life_(usual_life),
      smoothers_{Smoother(kMemories[0], usual_life), Smoother(kMemories[1], usual_life),
                 Smoother(kMemories[2], usual_life)},
      levels_(modes.front().weights.size()),
      sums_(modes.size()) {}

void ConditionFilter::Step(absl::Span<const double> z) {
  for (size_t i = 0; i < z.size(); ++i) smoothers_[1].Step(z[i], levels_[i]);
  double farthest = std::numeric_limits<double>::lowest();
  for (size_t mode = 0; mode < modes_.size(); ++mode) {
    const Heard heard = WeighHeard(modes_[mode], z);
    const bool blind = heard.share < kLeastHeardShare;
    for (size_t span = 0; span < kSpans && !blind; ++span) {
      smoothers_[span].Step(heard.sum / heard.share, sums_[mode][span]);
    }
    if (const double progress = ProgressToward(modes_[mode], levels_); progress > farthest) {
      farthest = progress;
      mode_ = mode;
      condition_.blind = blind;
    }
  }
  // Smoothing starts from 0, which this makes up for. The head start damps the first noisy values.
  const double seen = (static_cast<double>(condition_.age++) / usual_life_) + kHeadStart;
  for (size_t span = 0; span < kSpans; ++span) {
    condition_.indexes[span] =
        modes_[mode_].constant - (sums_[mode_][span] / std::expm1(-seen / kMemories[span]));
  }
}

}  // namespace fabtrack::wear
