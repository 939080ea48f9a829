// The first half of a fit, which learns the scale and the indexes. It tries each baseline and up to
// three failure modes, and keeps the simplest that no other clearly beats.
//
// An index fits the lives that it was made from too well. So the lives are dealt into ten folds,
// and the conditions of each come from indexes that were fitted without its fold.

#ifndef FABTRACK_CORE_WEAR_TRAINING_H_
#define FABTRACK_CORE_WEAR_TRAINING_H_

#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/base/monitor.h"
#include "core/wear/life.h"
#include "core/wear/model.h"

namespace fabtrack::wear {

struct Training {
  Scale scale;
  std::vector<Mode> modes;  // Fitted to all the lives.
  LearnedRanges watch;
  // For each life, its condition at each age from 1, as judged without its fold.
  std::vector<std::vector<Condition>> conditions;
};

// `scale` is from LearnScale(), and must have a sensor. At least two of `lives` must have failed
// after a whole period. The only error is CANCELLED.
absl::StatusOr<Training> Train(absl::Span<const Life* const> lives, const Scale& scale,
                               double usual_life, const Monitor& monitor);

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_TRAINING_H_
