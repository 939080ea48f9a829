// The checks of a problem's numbers, sizes and own names. Resolve (model.h) runs them, and then
// checks what the tasks and outages refer to.

#ifndef FABTRACK_CORE_SCHEDULING_VALIDATION_H_
#define FABTRACK_CORE_SCHEDULING_VALIDATION_H_

#include "absl/status/status.h"
#include "core/scheduling/problem.h"

namespace fabtrack::scheduling {

// Returns INVALID_ARGUMENT for the first fault, with a message that starts with its field's path.
absl::Status Validate(const Problem& problem);

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_VALIDATION_H_
