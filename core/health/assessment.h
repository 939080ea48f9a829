// Scores the health of an entity from its latest sensor readings, and names the sensors to blame.
//
// The readings that make one score are its window. Each value in them is scaled by its sensor's
// limit to z = (value - target) / half-width, so that z is 0 on target and 1 or -1 at the limit.
// capability.h turns the scaled values into a machine capability index (MCI) and a score from 0 to
// 100, where higher is healthier. A host may instead send a ready score, which is used as it is.

#ifndef FABTRACK_CORE_HEALTH_ASSESSMENT_H_
#define FABTRACK_CORE_HEALTH_ASSESSMENT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "core/health/limits.h"
#include "core/health/reading.h"

namespace fabtrack::health {

// How far a sensor is from its target, as a ring of the bull's-eye chart. It is safe while |z| is
// below 2/3, in warning while it is below 1, and dangerous from there on.
enum class Zone : uint8_t { kSafe, kWarning, kDangerous };

struct SensorHealth {
  Zone zone() const;

  std::string name;
  Limit limit;
  double value = 0;  // From the latest reading that has this sensor.
  double z = 0;      // That value, scaled by `limit`.
  double score = 0;  // What the score would be if no other sensor counted.
  // Set for the worst sensor if the entity scores under 70, and for the next two if their own
  // scores are under 70.
  bool blamed = false;
};

struct Assessment {
  std::optional<double> score;         // Absent if no reading could be scored.
  std::optional<double> mci;           // Absent for a ready score, or with all sensors on target.
  Micros time = kBeginningOfTime;      // The time of the newest reading in the window.
  size_t readings = 0;                 // How many readings the window has.
  std::vector<SensorHealth> sensors;   // The worst first. Empty for a ready score.
  std::vector<std::string> dropped;    // Sensors that have limits, but no value in the window.
  std::vector<std::string> patchy;     // Sensors that some readings of the window lack.
  std::vector<std::string> unlimited;  // Sensors of the latest reading that have no limits.
};

// Picks the readings of a window. Offer it readings, the newest first, until it is full().
//
// It takes up to `size` readings that have a sensor with limits. A ready score that is offered
// before any of those fills the window alone. Other readings are passed over, and after 100 of them
// it gives up and counts as full.
class WindowFiller {
 public:
  // `limits` must outlive the filler.
  WindowFiller(const Limits& limits, size_t size) : limits_(&limits), room_(size) {}

  // Returns whether `reading` belongs to the window. Must not be called once full() is true.
  bool Offer(const Reading& reading);
  bool full() const { return room_ == 0 || patience_ == 0; }

 private:
  const Limits* limits_;
  size_t room_;
  size_t patience_ = 100;
  bool empty_ = true;
};

// Scores a window of up to `window` readings from the end of `readings`, which must be in order of
// time. `limits` must come from Combine() if they name recipes. The recipe of the window's newest
// reading decides which sensors count, and each reading is scaled by the limits of its own recipe.
Assessment Assess(absl::Span<const Reading> readings, const Limits& limits, size_t window);

// How the note on sensors that have no limits begins.
inline constexpr const char* kNoLimitsFor = "no limits are given or learned for ";

// Returns a sentence for each reason to doubt the score, or for why there is none. `window` is the
// size that was passed to Assess().
std::vector<std::string> NotesOn(const Assessment& assessment, size_t window);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_ASSESSMENT_H_
