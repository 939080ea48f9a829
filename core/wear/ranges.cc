#include "core/wear/ranges.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "absl/functional/function_ref.h"
#include "core/wear/index.h"

namespace fabtrack::wear {
namespace {

constexpr double kStrayMargin = 0.1;  // As a share of the range.
constexpr double kFalseAlarmShare = 0.05;

double MiddleOf(const Range& range) { return (range.low + range.high) / 2; }

double HalfWidthOf(const Range& range) { return std::max((range.high - range.low) / 2, 1e-9); }

// The factor by which `range` must be stretched for `level` not to leave it.
double StretchFor(double level, const Range& range) {
  return std::abs(level - MiddleOf(range)) / (HalfWidthOf(range) * (1 + (2 * kStrayMargin)));
}

class RangeLearner {
 public:
  RangeLearner(absl::Span<const ScaledLife> levels, absl::Span<const size_t> fold_of,
               size_t sensors, double usual_life)
      : levels_(levels),
        fold_of_(fold_of),
        sensors_(sensors),
        usual_life_(usual_life),
        no_fold_(*std::ranges::max_element(fold_of) + 1),
        ranges_without_(no_fold_ + 1, std::vector<Range>(sensors)) {}

  LearnedRanges Learn() && {
    for (size_t life = 0; life < levels_.size(); ++life) Include(life);
    std::vector<std::vector<double>> needs;
    for (size_t life = 0; life < levels_.size(); ++life) needs.push_back(NeededStretches(life));
    for (size_t life = 0; life < levels_.size(); ++life) {
      ForOtherFolds(life, [&](size_t sensor, Range& range) {
        if (needs[life][sensor] > 1) range = kAnyLevel;
      });
    }
    Stretch(CommonStretch(needs));
    LearnedRanges learned = {ranges_without_[no_fold_]};
    for (size_t life = 0; life < levels_.size(); ++life) {
      learned.stray_ages.push_back(StrayAge(life));
    }
    return learned;
  }

 private:
  // Calls `change` with each range that `life` has a say in.
  void ForOtherFolds(size_t life, absl::FunctionRef<void(size_t sensor, Range&)> change) {
    for (size_t fold = 0; fold <= no_fold_; ++fold) {
      if (fold == fold_of_[life]) continue;
      for (size_t i = 0; i < sensors_; ++i) change(i, ranges_without_[fold][i]);
    }
  }

  int64_t PeriodsOf(size_t life) const {
    return static_cast<int64_t>(levels_[life].size() / sensors_);
  }
  double Level(size_t life, int64_t age, size_t sensor) const {
    return levels_[life][((age - 1) * sensors_) + sensor];
  }
  const Range& HeldOutRange(size_t life, size_t sensor) const {
    return ranges_without_[fold_of_[life]][sensor];
  }

  void Include(size_t life) {
    std::vector<Range> own(sensors_);
    for (int64_t age = 1; age <= PeriodsOf(life); ++age) {
      for (size_t i = 0; i < sensors_; ++i) {
        const double level = Level(life, age, i);
        own[i] = {std::min(own[i].low, level), std::max(own[i].high, level)};
      }
    }
    ForOtherFolds(life, [&](size_t i, Range& range) {
      range = {std::min(range.low, own[i].low), std::max(range.high, own[i].high)};
    });
  }

  // For each sensor, the stretch that keeps it from a false alarm in `life`. An alarm is false if
  // the life went on for longer than the index takes a failure to be near.
  std::vector<double> NeededStretches(size_t life) const {
    const int64_t last = PeriodsOf(life) - std::llround(kTargetReach * usual_life_);
    std::vector<double> needs(sensors_);
    for (int64_t age = last; IsWatchedAt(age, usual_life_); --age) {
      for (size_t i = 0; i < sensors_; ++i) {
        needs[i] = std::max(needs[i], StretchFor(Level(life, age, i), HeldOutRange(life, i)));
      }
    }
    return needs;
  }

  // The least stretch that leaves false alarms in only their share of the lives, rounded up.
  double CommonStretch(const std::vector<std::vector<double>>& needs) const {
    std::vector<double> by_life(needs.size(), 1);
    for (size_t life = 0; life < needs.size(); ++life) {
      for (size_t i = 0; i < sensors_; ++i) {
        if (HeldOutRange(life, i) == kAnyLevel) continue;
        by_life[life] = std::max(by_life[life], needs[life][i]);
      }
    }
    std::ranges::sort(by_life, std::greater());
    const auto allowed = static_cast<size_t>(std::ceil(kFalseAlarmShare * by_life.size()));
    // The small surplus keeps rounding from deciding about the life that sets the stretch.
    return allowed < by_life.size() && by_life[allowed] > 1 ? by_life[allowed] + 1e-9 : 1;
  }

  void Stretch(double factor) {
    for (std::vector<Range>& ranges : ranges_without_) {
      for (Range& range : ranges) {
        if (range == kAnyLevel) continue;
        const double more = (factor - 1) * HalfWidthOf(range);
        range = {range.low - more, range.high + more};
      }
    }
  }

  std::optional<int64_t> StrayAge(size_t life) const {
    for (int64_t age = 1; age <= PeriodsOf(life); ++age) {
      if (!IsWatchedAt(age, usual_life_)) continue;
      for (size_t i = 0; i < sensors_; ++i) {
        if (HeldOutRange(life, i).IsLeftBy(Level(life, age, i))) return age;
      }
    }
    return std::nullopt;
  }

  absl::Span<const ScaledLife> levels_;
  absl::Span<const size_t> fold_of_;
  size_t sensors_;
  double usual_life_;
  size_t no_fold_;  // The index of the ranges that all lives have a say in.
  std::vector<std::vector<Range>> ranges_without_;  // By the fold left out, then by sensor.
};

}  // namespace

bool Range::IsLeftBy(double level) const { return StretchFor(level, *this) > 1; }

LearnedRanges LearnRanges(absl::Span<const ScaledLife> levels, absl::Span<const size_t> fold_of,
                          size_t sensors, double usual_life) {
  return RangeLearner(levels, fold_of, sensors, usual_life).Learn();
}

}  // namespace fabtrack::wear
