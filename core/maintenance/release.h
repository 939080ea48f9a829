// When a PM that is due may start, after Crespo Marquez, Gupta and Ignizio, "Improving preventive
// maintenance scheduling in semiconductor fabrication facilities". The live scheduler and the line
// simulator both ask here.

#ifndef FABTRACK_CORE_MAINTENANCE_RELEASE_H_
#define FABTRACK_CORE_MAINTENANCE_RELEASE_H_

#include <cstdint>
#include <optional>

namespace fabtrack::maintenance {

enum class ReleaseRule : uint8_t { kAge, kAvailability, kBuffer };

struct ReleasePolicy {
  ReleaseRule rule = ReleaseRule::kAge;
  int64_t max_wip = 0;  // For kBuffer.

  bool operator==(const ReleasePolicy&) const = default;
};

struct Circumstances {
  bool past_earliest = false;
  bool past_latest = false;
  bool peer_out = false;       // Another tool of its set is down, or released for PM.
  std::optional<int64_t> wip;  // In front of the tool set; none if it is not known.
};

constexpr bool MayRelease(const ReleasePolicy& policy, const Circumstances& now) {
  if (!now.past_earliest) return false;
  if (now.past_latest) return true;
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
