#include "core/scheduling/tool_capacity.h"

#include <algorithm>

#include "core/stats/random.h"

namespace fabtrack::scheduling {
namespace {

constexpr unsigned kPartsWithOwnBit = 8;

}  // namespace

ToolCapacity::ToolCapacity(const Area& area, const Area::Tool& tool)
    : tool_(tool), parts_(tool.parts) {
  unsigned used = 0;
  const auto use = [&](e10::PartId id) {
    Part& part = parts_[id];
    if (!part.causes.empty()) return;
    part.key = used < kPartsWithOwnBit ? uint64_t{1} << used : stats::StreamOf({used})();
    part.loss_alone =
        kToolSlot - ToWork(CapacityOf(tool, [&](e10::PartId other) { return other == id; }));
    part.causes.resize(area.slots);
    ++used;
  };
  for (const int task : tool.tasks) use(area.tasks[task].part);
  for (const Area::Outage& outage : tool.outages) use(outage.part);
  if (used == 0) return;
  keys_.resize(area.slots);
  capacities_.resize(area.slots, kToolSlot);
  remembered_.resize(size_t{1} << std::min(used, kPartsWithOwnBit));
}

Work ToolCapacity::ComputeIfToggled(e10::PartId part, int slot) const {
  return ToWork(CapacityOf(tool_, [&](e10::PartId other) {
    const std::vector<int>& causes = parts_[other].causes;
    return (!causes.empty() && causes[slot] > 0) != (other == part);
  }));
}

}  // namespace fabtrack::scheduling
