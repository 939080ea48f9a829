// Applies a wear model to one life, a period at a time. A follower keeps a few numbers for each
// sensor and failure mode, so a period costs the same at any age.

#ifndef FABTRACK_CORE_WEAR_FOLLOWER_H_
#define FABTRACK_CORE_WEAR_FOLLOWER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "core/health/reading.h"
#include "core/wear/life.h"
#include "core/wear/model.h"

namespace fabtrack::wear {

// One sensor's part in the wear index. The values are in the sensor's own unit, for the recipe of
// its last reading.
struct Driver {
  std::string sensor;
  double share = 0;       // What it adds to the index, which nears 1 at failure.
  double value = 0;       // In the last period that had one.
  double smoothed = 0;    // Its recent level, without the noise.
  double healthy = 0;     // Its level in a healthy entity.
  double at_failure = 0;  // Its usual level just before a failure of the likeliest mode.
};

class Follower {
 public:
  // `model` must outlive the follower. `from_renewal` is false if the life began before its first
  // period here.
  explicit Follower(const Model& model, bool from_renewal = true);

  // Takes the readings of the next period, of which there may be none.
  void Step(absl::Span<const health::Reading> readings);

  const Condition& condition() const { return filter_.condition(); }
  // Means nothing while the condition is blind, as it is until a value has come.
  RemainingLife remaining_life() const { return {model_->survival, condition()}; }

  // The index without its quickest wavering, and held to the range from 0 to 1.
  double wear() const;
  // Returns the chance of failure and the cost for each wait, by the formula of
  // core/health/prognosis.h. The best wait is 1 just if Decide() orders a PM. There is no prognosis
  // while the condition is blind.
  std::optional<health::Prognosis> Foresee(const health::Costs& costs) const;
  // Returns the summary of that prognosis, at a small part of its cost. It gives up, and returns
  // nothing, as soon as the best wait is known to be over `look_ahead`.
  std::optional<health::Summary> Summarise(int64_t look_ahead, const health::Costs& costs) const;

  // Says whether to order a PM now.
  Order Decide() const;
  // Returns the first sensor that has left its range, as ranges.h has it.
  std::optional<std::string> StraySensor() const;

  // Returns the sensors that are not silent, the one with the largest share first.
  std::vector<Driver> Drivers() const;
  // Returns a sentence for each reason to doubt the prognosis, or for why there is none.
  std::vector<std::string> Notes() const;
  // The recipe of its latest readings, if the model has no norms for it.
  const std::optional<std::string>& unknown_recipe() const { return unknown_recipe_; }

 private:
  // Returns nothing while the condition is blind, or if the best wait is over `look_ahead`.
  std::optional<health::Timing> TimingWithin(int64_t look_ahead, const health::Costs& costs) const;

  const Model* model_;
  bool from_renewal_;
  Scaler scaler_;
  ConditionFilter filter_;
  std::optional<std::string> unknown_recipe_;
};

// What a model would have done in a past life.
struct Replayed {
  double pm_age = health::kNever;  // When it would have had the PM done.
  bool blind = false;  // Whether it was blind when it ordered that, or else when the life ended.
};

Replayed ReplayLife(const Model& model, const Life& life);

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_FOLLOWER_H_
