#include "core/wear/training.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"

namespace fabtrack::wear {
namespace {

constexpr size_t kTrainingFolds = 10;
constexpr size_t kMostModes = 3;
constexpr size_t kFailuresForAMode = 4;
constexpr double kClearGain = 0.1;  // In the loss of the shortest horizon's law.

// The lives under one baseline.
struct ScaledFleet {
  Scale scale;
  std::vector<ScaledLife> lives;
  std::vector<std::optional<Failure>> failures;  // For each life that failed.
};

struct Trial {
  std::shared_ptr<const ScaledFleet> fleet;
  size_t modes = 1;
  std::vector<std::vector<Condition>> conditions;
  double loss = 0;
};

class Trainer {
 public:
  Trainer(absl::Span<const Life* const> lives, double usual_life)
      : lives_(lives), usual_life_(usual_life) {
    std::vector<health::Life> ends;
    for (const Life* life : lives) ends.push_back({.failed = life->failed()});
    fold_of_ = health::DealIntoFolds(ends, kTrainingFolds);
  }

  std::shared_ptr<const ScaledFleet> ScaleUnder(Baseline baseline, const Scale& scale) const {
    const auto fleet = std::make_shared<ScaledFleet>(scale);
    fleet->scale.baseline = baseline;
    fleet->lives = ScaleLives(lives_, fleet->scale);
    fleet->failures.resize(lives_.size());
    for (size_t i = 0; i < lives_.size(); ++i) {
      if (!lives_[i]->failed()) continue;
      fleet->failures[i].emplace(fleet->lives[i], scale.sensors.size(), usual_life_);
    }
    return fleet;
  }

  absl::StatusOr<Trial> Try(std::shared_ptr<const ScaledFleet> fleet, size_t modes,
                            const Monitor& monitor) const {
    Trial trial = {std::move(fleet), modes};
    trial.conditions.resize(lives_.size());
    std::vector<Course> courses;
    for (size_t fold = 0; fold < kTrainingFolds; ++fold) {
      if (!monitor(static_cast<double>(fold) / kTrainingFolds)) return Cancelled();
      const std::vector<Mode> fitted = FitWithout(fold, trial);
      for (size_t i = 0; i < lives_.size(); ++i) {
        if (fold_of_[i] != fold) continue;
        std::vector<Condition>& own = trial.conditions[i];
        Follow(trial.fleet->lives[i], fitted,
               [&](const ConditionFilter& filter) { own.push_back(filter.condition()); });
        // Only failed lives judge a trial. With the others, it would gain by any sign of the years
        // in which the fleet was given its PMs in time, such as a sensor's new calibration.
        if (lives_[i]->failed()) courses.push_back({own, lives_[i]->end(), /*wore_out=*/true});
      }
    }
    trial.loss = FitLaw(courses, 0, usual_life_).loss;
    return trial;
  }

  Training Finish(Trial trial) const {
    Training training = {.scale = trial.fleet->scale,
                         .modes = FitWithout(/*fold=*/kTrainingFolds, trial),
                         .conditions = std::move(trial.conditions)};
    std::vector<ScaledLife> levels;
    for (const ScaledLife& life : trial.fleet->lives) {
      ScaledLife& own = levels.emplace_back();
      own.reserve(life.size());
      Follow(life, training.modes, [&](const ConditionFilter& filter) {
        own.insert(own.end(), filter.levels().begin(), filter.levels().end());
      });
    }
    training.watch = LearnRanges(levels, fold_of_, training.scale.sensors.size(), usual_life_);
    return training;
  }

 private:
  std::vector<Mode> FitWithout(size_t fold, const Trial& trial) const {
    std::vector<const Failure*> failures;
    for (size_t i = 0; i < lives_.size(); ++i) {
      const std::optional<Failure>& failure = trial.fleet->failures[i];
      if (failure && fold_of_[i] != fold) failures.push_back(&*failure);
    }
    return FitModes(failures, trial.modes);
  }

  void Follow(absl::Span<const double> z, const std::vector<Mode>& modes,
              absl::FunctionRef<void(const ConditionFilter&)> after_period) const {
    ConditionFilter filter(modes, usual_life_);
    const size_t sensors = filter.levels().size();
    for (size_t first = 0; first < z.size(); first += sensors) {
      filter.Step(z.subspan(first, sensors));
      after_period(filter);
    }
  }

  absl::Span<const Life* const> lives_;
  double usual_life_;
  std::vector<size_t> fold_of_;
};

}  // namespace

absl::StatusOr<Training> Train(absl::Span<const Life* const> lives, const Scale& scale,
                               double usual_life, const Monitor& monitor) {
  constexpr double kMostTrials = 2 + kMostModes;
  const Trainer trainer(lives, usual_life);
  Trial best;
  int trials = 0;
  const auto consider = [&](std::shared_ptr<const ScaledFleet> fleet,
                            size_t modes) -> absl::Status {
    const Monitor part = PartOf(monitor, trials / kMostTrials, (trials + 1) / kMostTrials);
    ASSIGN_OR_RETURN(Trial trial, trainer.Try(std::move(fleet), modes, part));
    if (trials++ == 0 || trial.loss < best.loss - kClearGain) best = std::move(trial);
    return absl::OkStatus();
  };
  for (const Baseline baseline :
       {Baseline::kFleetUnlessFar, Baseline::kFleet, Baseline::kOwnStart}) {
    RETURN_IF_ERROR(consider(trainer.ScaleUnder(baseline, scale), 1));
  }
  const size_t failures = std::ranges::count_if(lives, &Life::failed);
  for (size_t modes = 2; modes <= std::min(kMostModes, failures / kFailuresForAMode); ++modes) {
    RETURN_IF_ERROR(consider(best.fleet, modes));
  }
  return trainer.Finish(std::move(best));
}

}  // namespace fabtrack::wear
