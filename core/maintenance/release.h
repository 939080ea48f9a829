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
// is queued.
enum class ReleaseRule : uint8_t { kAge, kAvailability, kBuffer };

struct ReleasePolicy {
  ReleaseRule rule = ReleaseRule::kAge;
  int64_t max_wip = 0;  // The highest WIP level at which kBuffer releases.
  // kAvailability waits while so many peers are down or released for PM.
  int64_t max_tools_in_pm = 1;

  bool operator==(const ReleasePolicy&) const = default;
};

// What the rules need to know about one PM at the moment of asking.
struct Circumstances {
  bool past_earliest = false;  // Its window has begun.
  bool past_latest = false;    // Its window has ended.
  bool peer_out = false;       // Too many peers are down or released for PM.
  std::optional<int64_t> wip;  // The WIP in front of the tool set. If it is unknown, kBuffer waits.
  bool stopped = false;        // The entity is not running anyway, so its PM costs no production.
};

constexpr bool MayRelease(const ReleasePolicy& policy, const Circumstances& now) {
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
