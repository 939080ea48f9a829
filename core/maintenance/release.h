// Decides when a preventive maintenance (PM) that is due may start, which is called releasing it.
// Each PM has a window, from its earliest to its latest start. It is never released before the
// window and always at its end; in between, a rule picks a moment that disturbs production little.
//
// The rules follow Crespo Marquez, Gupta and Ignizio, "Improving preventive maintenance scheduling
// in semiconductor fabrication facilities". The live scheduler and the line simulator both use
// them.

#ifndef FABTRACK_CORE_MAINTENANCE_RELEASE_H_
#define FABTRACK_CORE_MAINTENANCE_RELEASE_H_

#include <cstdint>
#include <optional>

namespace fabtrack::maintenance {

// kAge releases a PM as soon as it is due. kAvailability waits until few enough peers (equipment
// that can do the same work) are out of service. kBuffer waits until little work in process (WIP)
// is queued. kScheduled waits for the start that the PM calendar has planned, even if that is
// outside the window. With a `max_wip` it then waits as kBuffer does, unless the WIP is unknown.
enum class ReleaseRule : uint8_t { kAge, kAvailability, kBuffer, kScheduled };

struct ReleasePolicy {
  ReleaseRule rule = ReleaseRule::kAge;
  int64_t max_wip = 0;  // The highest WIP level at which to release. For kScheduled, 0 is no limit.
  // kAvailability waits while so many peers are down or released for PM. For kScheduled it is
  // the most tools of the set that may be in PM at once, and 0 means no limit.
  int64_t max_tools_in_pm = 1;

  bool operator==(const ReleasePolicy&) const = default;
};

// The `max_tools_in_pm` of a program that gives none.
constexpr int64_t DefaultToolLimit(ReleaseRule rule) {
  return rule == ReleaseRule::kScheduled ? 0 : 1;
}

// What the rules need to know about one PM at the moment of asking.
struct Circumstances {
  bool past_earliest = false;  // Its window has begun.
  bool past_latest = false;    // Its window has ended.
  bool peer_out = false;       // Too many peers are down or released for PM.
  std::optional<int64_t> wip;  // The WIP in front of the tool set. If it is unknown, kBuffer waits.
  bool stopped = false;        // The entity is not running anyway, so its PM costs no production.
  bool past_planned_start = false;
  bool start_is_fixed = false;  // A planner has pinned or accepted its planned start.
};

constexpr bool MayRelease(const ReleasePolicy& policy, const Circumstances& now) {
  if (policy.rule == ReleaseRule::kScheduled) {
    const bool is_busy = policy.max_wip > 0 && now.wip > policy.max_wip && !now.stopped;
    return now.past_planned_start && (!is_busy || now.past_latest || now.start_is_fixed);
  }
  if (!now.past_earliest) return false;
  if (now.past_latest || now.stopped) return true;
  switch (policy.rule) {
    case ReleaseRule::kAvailability:
      return !now.peer_out;
    case ReleaseRule::kBuffer:
      return now.wip && *now.wip <= policy.max_wip;
    default:
      return true;
  }
}

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_RELEASE_H_
