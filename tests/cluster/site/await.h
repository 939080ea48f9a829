// Waiting for what other processes do. No event tells a test that etcd has chosen a leader or that
// a file has caught up, so the tests of a cluster ask until it is so.

#ifndef FABTRACK_TESTS_CLUSTER_SITE_AWAIT_H_
#define FABTRACK_TESTS_CLUSTER_SITE_AWAIT_H_

#include <stdexcept>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"

namespace fabtrack::faults {

// Far longer than anything should take, even on a crowded machine.
inline constexpr absl::Duration kLongestWait = absl::Seconds(60);

// Throws if `holds` is still false after kLongestWait. `what` completes "waited in vain until".
inline void Await(const std::string& what, absl::FunctionRef<bool()> holds) {
  const absl::Time deadline = absl::Now() + kLongestWait;
  while (!holds()) {
    if (absl::Now() > deadline) throw std::runtime_error("waited in vain until " + what);
    absl::SleepFor(absl::Milliseconds(25));
  }
}

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_SITE_AWAIT_H_
