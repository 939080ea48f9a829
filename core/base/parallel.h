// Spreads independent pieces of work over the processor's cores.

#ifndef FABTRACK_CORE_BASE_PARALLEL_H_
#define FABTRACK_CORE_BASE_PARALLEL_H_

#include <cstddef>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/base/monitor.h"

namespace fabtrack {

// The cores that this process may use.
size_t CoreCount();

// Calls `work` once for each index below `count`, from any of `threads` threads. After an error or
// a cancellation it starts no more. It gives the error of the lowest index, whatever the threads
// did.
absl::Status ParallelFor(size_t count, size_t threads, const Monitor& monitor,
                         absl::FunctionRef<absl::Status(size_t index)> work);

}  // namespace fabtrack

#endif  // FABTRACK_CORE_BASE_PARALLEL_H_
