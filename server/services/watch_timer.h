// Watches are woken when the journal has news. But a definition or a retirement that is dated in
// the future takes effect with no new record, so something has to look at the clock for them.

#ifndef FABTRACK_SERVER_SERVICES_WATCH_TIMER_H_
#define FABTRACK_SERVER_SERVICES_WATCH_TIMER_H_

#include <memory>

#include "core/e10/catalog.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

// Returns the first instant after `time` at which a definition or retirement of `tool` takes
// effect, or kEndOfTime.
Micros NextDatedChange(const e10::Tool& tool, Micros time);

// Belongs to one thread. `tracker` must outlive it.
class WatchTimer {
 public:
  explicit WatchTimer(const Tracker& tracker) : tracker_(&tracker) {}

  // Whether the tracker's clock may have passed such an instant of any tool since the last call.
  // The clock may be set at any time, so ask again and again.
  bool HasPassedChange();

 private:
  const Tracker* tracker_;
  std::shared_ptr<const e10::Catalog> scanned_;  // The catalog that `due_` was found in.
  Micros checked_ = kBeginningOfTime;
  Micros due_ = kEndOfTime;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_WATCH_TIMER_H_
