// The advice to do one PM, and what planners may do with it.

#ifndef FABTRACK_CORE_MAINTENANCE_RECOMMENDATION_H_
#define FABTRACK_CORE_MAINTENANCE_RECOMMENDATION_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "core/base/time.h"

namespace fabtrack::maintenance {

// The numbers are part of the stored format.
enum class Stage : uint8_t { kUpcoming, kHeld, kReleased, kAccepted, kDeferred, kDismissed, kDone };

// An entity has at most one open recommendation for each PM class, and one for its health.
struct Recommendation {
  bool open() const { return stage != Stage::kDismissed && stage != Stage::kDone; }

  int64_t id = 0;  // 0 until it is stored.
  std::string entity;
  bool by_health = false;
  std::string pm_class;  // By health, the class that renews; empty if the program has no classes.
  std::string program;

  Stage stage = Stage::kUpcoming;
  Period window;          // From earliest to latest.
  std::string cause;      // Why it is due.
  std::string situation;  // Why it is in its stage, where that needs saying.

  // Of the last planner to decide on it.
  std::string planner;
  std::string grounds;
  Micros deferred_until = kBeginningOfTime;

  // What the scheduler needs to go on after a restart.
  Micros last_pm =
      kBeginningOfTime;  // The end of the last PM or renewal. One that starts later closes it.
  double score = 0;      // By health, when it was raised or dismissed.
  // When it and its forerunners were dismissed; by health, when those that stood were raised.
  std::vector<Micros> marks;

  bool operator==(const Recommendation&) const = default;
};

// The latest recommendation of an entity for each PM class, by its name in lower case, and for its
// health, by the empty name.
using Slots = std::map<std::string, Recommendation>;
std::string SlotOf(const Recommendation& recommendation);

// Adds to its marks, of which the latest 64 are kept.
void Mark(Micros time, Recommendation& recommendation);

// As in "health 42 is under the boundary of 55 at age 310 h; held while ETCH-02 is down; due by
// 14:00".
std::string ReasonFor(const Recommendation& recommendation, absl::TimeZone zone, Micros now);

struct Decision {
  Stage stage = Stage::kAccepted;  // Or deferred or dismissed.
  std::string planner;
  std::string grounds;
  Micros until = kBeginningOfTime;  // Of a deferral.
};

// A decision that has been made already changes nothing. FAILED_PRECONDITION if it is closed.
absl::Status Decide(const Decision& decision, Micros now, Recommendation& recommendation);

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_RECOMMENDATION_H_
