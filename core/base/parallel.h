// Spreads independent pieces of work over the processor's cores.

#ifndef FABTRACK_CORE_BASE_PARALLEL_H_
#define FABTRACK_CORE_BASE_PARALLEL_H_

#include <cstddef>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/base/monitor.h"

namespace fabtrack {

// Returns how many cores this process is allowed to run on, or 1 if the system does not say.
size_t CoreCount();

// Calls `work` once for each index below `count`, on up to `threads` threads of which the caller's
// is one, and returns when all calls have ended. Both `work` and `monitor` must be thread-safe.
//
// After a call fails or `monitor` cancels, no more calls are started. If several fail, the error of
// the lowest index is returned, so the result does not depend on the timing of the threads.
absl::Status ParallelFor(size_t count, size_t threads, const Monitor& monitor,
                         absl::FunctionRef<absl::Status(size_t index)> work);

}  // namespace fabtrack

#endif  // FABTRACK_CORE_BASE_PARALLEL_H_
