#include "core/base/parallel.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <vector>

namespace fabtrack {

size_t CoreCount() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof(allowed), &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

absl::Status ParallelFor(size_t count, size_t threads, const Monitor& monitor,
                         absl::FunctionRef<absl::Status(size_t index)> work) {
  std::atomic<size_t> next = 0;
  std::mutex mutex;
  size_t first_failed = count;
  absl::Status failure;
  const auto run = [&] {
    for (size_t index = next++; index < count; index = next++) {
      const absl::Status status =
          monitor(static_cast<double>(index) / count) ? work(index) : Cancelled();
      if (status.ok()) continue;
      next = count;
      const std::lock_guard lock(mutex);
      if (index < first_failed) failure = status;
      first_failed = std::min(first_failed, index);
    }
  };
  // Unlike plain threads, futures pass an exception such as std::bad_alloc on to the caller.
  std::vector<std::future<void>> helpers;
  while (helpers.size() + 1 < std::min(threads, count)) {
    helpers.push_back(std::async(std::launch::async, run));
  }
  run();
  for (std::future<void>& helper : helpers) helper.get();
  return failure;
}

}  // namespace fabtrack
