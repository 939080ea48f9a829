#include "server/services/watch_timer.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/e10/revision_diff.h"

namespace fabtrack::server {
namespace {

Micros NextDatedChangeOfAny(const e10::Catalog& catalog, Micros time) {
  Micros next = kEndOfTime;
  for (const e10::Tool& tool : catalog.tools()) next = std::min(next, NextDatedChange(tool, time));
  return next;
}

}  // namespace

Micros NextDatedChange(const e10::Tool& tool, Micros time) {
  const std::vector<Micros> instants = e10::DatedChanges(tool, {time + 1, kEndOfTime});
  return instants.empty() ? kEndOfTime : instants.front();
}

bool WatchTimer::HasPassedChange() {
  // In this order, the catalog has whatever a watch could have seen before `now`.
  const Micros now = tracker_->now();
  const std::shared_ptr<const e10::Catalog> catalog = tracker_->position().catalog;
  if (catalog == nullptr) return false;
  // A clock that was set back may have passed a change on its way forward since.
  const bool was_set_back = now < checked_;
  if (std::exchange(scanned_, catalog) != catalog || was_set_back) {
    due_ = NextDatedChangeOfAny(*catalog, std::min(checked_, now));
  }
  checked_ = now;
  if (due_ > now) return was_set_back;
  due_ = NextDatedChangeOfAny(*catalog, now);
  return true;
}

}  // namespace fabtrack::server
