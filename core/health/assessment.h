// The health of an entity from its latest readings, and the sensors to blame.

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

// A ring of the bull's-eye.
enum class Zone : uint8_t { kSafe, kWarning, kDangerous };

struct SensorHealth {
  Zone zone() const;

  std::string name;
  Limit limit;
  double value = 0;  // In the latest reading that has it,
  double z = 0;      // and as (value - target) / half-width.
  double score = 0;  // What the score would be if no other sensor counted.
  bool blamed = false;
};

struct Assessment {
  std::optional<double> score;
  std::optional<double> mci;           // None for a ready score, or with all sensors on target.
  Micros time = kBeginningOfTime;      // Of the latest reading that counts.
  size_t readings = 0;                 // In the window.
  std::vector<SensorHealth> sensors;   // The worst first.
  std::vector<std::string> dropped;    // They have limits, but no value in the window.
  std::vector<std::string> patchy;     // Some readings of the window lack them.
  std::vector<std::string> unlimited;  // They are in the latest reading, but have no limits.
};

// Picks the readings that make a score, going back in time. It passes over those that have neither
// a ready score nor a sensor with limits, but not over more than 100.
class WindowFiller {
 public:
  // `limits` must outlive it.
  WindowFiller(const Limits& limits, size_t size) : limits_(&limits), room_(size) {}

  // Whether `reading` belongs to the window.
  bool Offer(const Reading& reading);
  bool full() const { return room_ == 0 || patience_ == 0; }

 private:
  const Limits* limits_;
  size_t room_;
  size_t patience_ = 100;
  bool empty_ = true;
};

// Scores the last `window` of the readings that count. `readings` are in order of time.
Assessment Assess(absl::Span<const Reading> readings, const Limits& limits, size_t window);

// A sentence for each reason to doubt the score, or for why there is none.
std::vector<std::string> NotesOn(const Assessment& assessment, size_t window);

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_ASSESSMENT_H_
