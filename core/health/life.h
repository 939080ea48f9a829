// A life is an entity's run from a renewal (the end of a repair, or of a preventive maintenance
// that makes it as good as new) to the next failure or renewing work. The health model learns from
// lives. It counts time in periods of productive time, whose length the PM program sets.

#ifndef FABTRACK_CORE_HEALTH_LIFE_H_
#define FABTRACK_CORE_HEALTH_LIFE_H_

#include <optional>
#include <vector>

#include "core/health/chain.h"

namespace fabtrack::health {

struct Life {
  // The band of the health score at the end of each whole period, so bands[0] is at age 1. An entry
  // is absent where the score is not known.
  std::vector<std::optional<Band>> bands;
  double length = 0;    // In periods. A failure falls in the period after the last of `bands`.
  bool failed = false;  // If not, it is censored: it would have lasted longer.
};

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_LIFE_H_
