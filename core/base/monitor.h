// A Monitor is the callback through which long work, such as a simulation or a model fit, reports
// its progress and learns that it should stop.

#ifndef FABTRACK_CORE_BASE_MONITOR_H_
#define FABTRACK_CORE_BASE_MONITOR_H_

#include <functional>
#include <utility>

#include "absl/status/status.h"

namespace fabtrack {

// Takes the share of the work that is done, from 0 to 1, and returns false to cancel the work. The
// work calls it at least every second or so, from any of its threads, so it must be thread-safe.
using Monitor = std::function<bool(double done)>;

// The monitor for a caller that wants no progress reports and never cancels.
inline bool Unwatched(double /*done*/) { return true; }

// Returns a monitor for one stage of the work, which spans the shares from `from` to `to` of the
// whole. For example, when PartOf(whole, 0.5, 1) is told 0.5, it tells `whole` 0.75.
inline Monitor PartOf(Monitor whole, double from, double to) {
  return [whole = std::move(whole), from, to](double done) {
    return whole(from + (done * (to - from)));
  };
}

// The error that work returns after its monitor has returned false.
inline absl::Status Cancelled() { return absl::CancelledError("the work was cancelled"); }

}  // namespace fabtrack

#endif  // FABTRACK_CORE_BASE_MONITOR_H_
