// An entity's run from a renewal to a failure or a PM, as the model sees it.

#ifndef FABTRACK_CORE_HEALTH_LIFE_H_
#define FABTRACK_CORE_HEALTH_LIFE_H_

#include <optional>
#include <vector>

#include "core/health/chain.h"

namespace fabtrack::health {

struct Life {
  // The band at the end of each whole period, so bands[0] is at age 1. None where it is not known.
  std::vector<std::optional<Band>> bands;
  double length = 0;    // In periods. A failure falls in the period after the last of `bands`.
  bool failed = false;  // If not, it is censored: it would have lasted longer.
};

}  // namespace fabtrack::health

#endif  // FABTRACK_CORE_HEALTH_LIFE_H_
