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
  // Means nothing at age 0, or while the condition is blind.
  RemainingLife remaining_life() const { return {model_->survival, condition()}; }

  // The index without its quickest wavering, and held to the range from 0 to 1.
  double wear() const;
  // Returns the chance of failure and the cost for each wait, by the formula of
  // core/health/prognosis.h. The best wait is 1 just if Decide() orders a PM. There is no prognosis
  // at age 0, or while the condition is blind.
  std::optional<health::Prognosis> Foresee(const health::Costs& costs) const;
  // Returns the summary of that prognosis, at a small part of its cost.
  std::optional<health::Summary> Summarise(const health::Costs& costs) const;

  // Says whether to order a PM now.
  Order Decide() const;
  // Returns the first sensor that has left the range of all past lives by over a tenth of it.
  std::optional<std::string> StraySensor() const;

  // Returns the sensors that are not silent, the one with the largest share first.
  std::vector<Driver> Drivers() const;
  // Returns a sentence for each reason to doubt the prognosis, or for why there is none.
  std::vector<std::string> Notes() const;
  // The recipe of its latest readings, if the model has no norms for it.
  const std::optional<std::string>& unknown_recipe() const { return unknown_recipe_; }

 private:
  // Follows the remaining life for `periods`, or until failure is all but certain.
  health::Prognosis ForeseeFor(int64_t periods, const health::Costs& costs) const;

  const Model* model_;
  bool from_renewal_;
  Scaler scaler_;
  ConditionFilter filter_;
  std::optional<std::string> unknown_recipe_;
};

// Returns the age at which the model would have had the life's PM done, or health::kNever.
double PmAgeOf(const Model& model, const Life& life);

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_FOLLOWER_H_
