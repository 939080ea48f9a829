// The first step of a review (review.h), which looks at one entity by itself: it raises, revises
// and closes the entity's recommendations, so that each PM class has at most one that is open.
// Whether they may start is left to the second step.

#ifndef FABTRACK_CORE_MAINTENANCE_DRAFTS_H_
#define FABTRACK_CORE_MAINTENANCE_DRAFTS_H_

#include <string>
#include <vector>

#include "absl/time/time.h"
#include "core/maintenance/recommendation.h"
#include "core/maintenance/review.h"

namespace fabtrack::maintenance {

// A recommendation on its way through a review.
struct Draft {
  const Recommendation* before = nullptr;  // In the standing's slots. Null for a new one.
  Recommendation after;
};

// Returns a draft for each recommendation that is open, changed or not, and each that is closed
// now.
std::vector<Draft> DraftsFor(const Standing& standing, Micros now, absl::TimeZone zone);

// Adds `text` to what the recommendation says of its situation.
void AddSituation(const std::string& text, Recommendation& recommendation);

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_DRAFTS_H_
