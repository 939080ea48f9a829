// The first step of the wear model, which puts all sensors and recipes on one scale.
//
// A value becomes z = (value - mean) / deviation, by the norm of its sensor and recipe. Norms come
// from the first half of each life, when entities are taken to be healthy. So no limits are needed.
// Then the life's own starting level may be taken off, and z is clipped so that no glitch counts
// for much.

#ifndef FABTRACK_CORE_WEAR_SCALE_H_
#define FABTRACK_CORE_WEAR_SCALE_H_

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "core/health/reading.h"
#include "core/wear/life.h"

namespace fabtrack::wear {

// The fewest values of a sensor and recipe that make a norm.
inline constexpr size_t kMinNormValues = 10;

// How a sensor reads on healthy entities, in its own unit.
struct Norm {
  double mean = 0;
  double deviation = 0;  // If it is 0, the sensor is constant in this recipe and its z is 0.

  bool operator==(const Norm&) const = default;
};

// What a sensor's wear is measured from. A life's start is its mean z in its youth.
enum class Baseline : uint8_t {
  kFleetUnlessFar,  // The norm, unless the life starts far from all others, as when recalibrated.
  kFleet,           // Always the norm. It suits fleets in which some lives begin worn.
  kOwnStart,        // Always the life's own start. It suits new lives that differ widely.
};

struct SensorScale {
  std::string name;
  double usual_start = 0;  // The median start of the lives.
  double far = 0;          // How far from that a start must be to count as far.
  double spread = 1;       // What z is divided by, once the start is taken off.
  double low = std::numeric_limits<double>::lowest();  // z is then clipped to these two.
  double high = std::numeric_limits<double>::max();
  int64_t patience = 0;  // After more periods than this with no value, the sensor is silent.

  bool operator==(const SensorScale&) const = default;
};

struct Scale {
  std::vector<SensorScale> sensors;  // By name. Those that never vary or have stopped are left out.
  // For each recipe, the norm of each of `sensors`. It is absent where values were too few.
  std::map<std::string, std::vector<std::optional<Norm>>> norms;
  int64_t youth = 1;  // How many periods make a life's start.
  Baseline baseline = Baseline::kFleet;

  bool operator==(const Scale&) const = default;
};

// Scales the readings of one life, a period at a time, at a cost that does not grow with its age.
class Scaler {
 public:
  // What is known of one sensor.
  struct State {
    double start = 0;
    int64_t start_values = 0;  // How many values make `start`.
    int64_t heard = 0;         // The age of its last value that could be scaled, or 0.
    double value = 0;          // That value, in the sensor's unit.
    Norm norm;                 // The norm that it was scaled by.
  };

  // `scale` must outlive the scaler. `from_renewal` is false if the life began before its first
  // period here, so that its start is not known.
  explicit Scaler(const Scale& scale, bool from_renewal = true);

  // Takes the readings of the next period. A missing value repeats the z before it, and so does a
  // value of a recipe with no norm.
  void Step(absl::Span<const health::Reading> readings);

  int64_t age() const { return age_; }
  // For each sensor of the scale. It is NaN while the sensor is silent, as before its first value.
  const std::vector<double>& z() const { return z_; }
  const State& state(size_t sensor) const { return states_[sensor]; }
  // What is taken off the sensor's z for this life's start. It is 0 if the norm is used.
  double OffsetOf(size_t sensor) const;
  // Turns a z back into the sensor's unit, for the recipe of its last value.
  double ValueOf(size_t sensor, double z) const;

 private:
  void Hear(size_t sensor, double z);

  const Scale* scale_;
  bool from_renewal_;
  int64_t age_ = 0;
  std::vector<State> states_;
  std::vector<double> z_;
};

// The z of one life: a value for each sensor at age 1, then for each at age 2, and so on.
using ScaledLife = std::vector<double>;

// Learns a scale, all but what ScaleLives() adds. `lives` must be in order of their start, and
// `usual_life` is their median length.
// The scale has no sensors if none varies, or none has kMinNormValues values in one recipe.
Scale LearnScale(absl::Span<const Life* const> lives, double usual_life);

// Says in words for a user why LearnScale() gave no sensors for `lives`.
std::string WhyNoSensorIsScaled(absl::Span<const Life* const> lives);

// Scales `lives` under the baseline of `scale`, and sets its sensors' spreads and clipping.
std::vector<ScaledLife> ScaleLives(absl::Span<const Life* const> lives, Scale& scale);

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_SCALE_H_
