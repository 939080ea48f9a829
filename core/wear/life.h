// The lives that the wear model learns from. A life is an entity's run from a renewal to its next
// failure or renewing preventive maintenance (PM), in periods of productive time. Unlike the lives
// of core/health/life.h, these have raw sensor readings and no scores.

#ifndef FABTRACK_CORE_WEAR_LIFE_H_
#define FABTRACK_CORE_WEAR_LIFE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "core/health/reading.h"

namespace fabtrack::wear {

// The most values that one fit takes, counted as periods times sensors.
inline constexpr size_t kMaxValues = 5'000'000;
inline constexpr size_t kMaxRecipes = 200;

enum class Ending : uint8_t { kFailure, kPm, kStillRunning };

struct Life {
  bool failed() const { return ending == Ending::kFailure; }
  // Its age at its end, where a failure counts as at the end of its period.
  double end() const;
  // How many whole periods it completed. The period of a failure is not one of them, since its
  // readings came too late to act on.
  int64_t periods() const;
  bool HasReadings() const;  // In any of those periods.

  // The `time` of a reading is the number of its period, from 1, and never falls. A period may have
  // no reading, or one for each recipe that ran in it.
  std::vector<health::Reading> readings;
  double length = 0;  // In periods. It must be above 0.
  Ending ending = Ending::kFailure;
};

// Calls `visit` with the readings of each whole period in turn, until it returns false.
void ForEachPeriod(const Life& life,
                   absl::FunctionRef<bool(absl::Span<const health::Reading>)> visit);

// Return names in their order. If there are over health::kMaxSensors or kMaxRecipes, the rarest are
// left out.
std::vector<std::string> CommonSensors(absl::Span<const Life* const> lives);
std::vector<std::string> CommonRecipes(absl::Span<const Life* const> lives);

// Returns those of `lives` that have readings and fit within kMaxValues. `lives` must be in order
// of their start, and so is the result. The newest failures get up to half of the room, so that no
// number of PMs can crowd them out. The rest goes to the newest of all other lives.
std::vector<const Life*> ChooseWithinLimit(absl::Span<const Life* const> lives);

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_LIFE_H_
