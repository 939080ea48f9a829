// How long work reports its progress, and learns that it should stop.

#ifndef FABTRACK_CORE_BASE_MONITOR_H_
#define FABTRACK_CORE_BASE_MONITOR_H_

#include <functional>
#include <utility>

#include "absl/status/status.h"

namespace fabtrack {

// Takes the share that is done, from 0 to 1, and returns false to cancel. Work calls it at least
// every second or so, from any of its threads.
using Monitor = std::function<bool(double done)>;

inline bool Unwatched(double /*done*/) { return true; }

// For a part of the work, which spans the shares from `from` to `to` of the whole.
inline Monitor PartOf(Monitor whole, double from, double to) {
  return [whole = std::move(whole), from, to](double done) {
    return whole(from + (done * (to - from)));
  };
}

inline absl::Status Cancelled() { return absl::CancelledError("the work was cancelled"); }

}  // namespace fabtrack

#endif  // FABTRACK_CORE_BASE_MONITOR_H_
