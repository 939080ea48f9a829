// The capacity of one tool in every slot, kept up to date while the search takes its parts down and
// brings them up. It remembers the capacity for each combination of parts that it has met.

#ifndef FABTRACK_CORE_SCHEDULING_TOOL_CAPACITY_H_
#define FABTRACK_CORE_SCHEDULING_TOOL_CAPACITY_H_

#include <cstdint>
#include <vector>

#include "core/scheduling/backlog.h"
#include "core/scheduling/model.h"

namespace fabtrack::scheduling {

class ToolCapacity {
 public:
  // At first the tool is up. Only the parts that have a task or an outage can be taken down. `tool`
  // must outlive this.
  ToolCapacity(const Area& area, const Area::Tool& tool);

  // The capacity that the slot would lose if `part` were down too.
  Work LossFrom(e10::PartId part, int slot) {
    const Part& own = parts_[part];
    if (keys_[slot] == 0) return own.loss_alone;
    if (own.causes[slot] > 0) return 0;
    return capacities_[slot] - CapacityIfToggled(part, slot);
  }

  // The capacity that is lost while `part` is down and all else is up.
  Work LossAlone(e10::PartId part) const { return parts_[part].loss_alone; }

  // Adds (1) or removes (-1) one cause for `part` to be down in the slot. Returns the capacity that
  // this loses, which is negative for a gain.
  Work Change(e10::PartId part, int slot, int change) {
    int& causes = parts_[part].causes[slot];
    const Work before = capacities_[slot];
    if (causes == 0 || causes + change == 0) {
      capacities_[slot] = CapacityIfToggled(part, slot);
      keys_[slot] ^= parts_[part].key;
    }
    causes += change;
    return before - capacities_[slot];
  }

 private:
  struct Part {
    // The key of a combination of parts is the exclusive or of theirs. The first few parts have one
    // bit each. Any further ones have 64 random bits, so a clash is too unlikely to matter.
    uint64_t key = 0;
    Work loss_alone = 0;
    std::vector<int> causes;  // By slot. It is empty for a part that is never down.
  };

  struct Remembered {
    uint64_t key = 0;
    Work capacity = kToolSlot;
  };

  // The capacity that the slot would have if `part` went down, or came up if it is down.
  Work CapacityIfToggled(e10::PartId part, int slot) {
    const uint64_t key = keys_[slot] ^ parts_[part].key;
    Remembered& entry = remembered_[key & (remembered_.size() - 1)];
    if (entry.key != key) entry = {key, ComputeIfToggled(part, slot)};
    return entry.capacity;
  }
  Work ComputeIfToggled(e10::PartId part, int slot) const;

  const Area::Tool& tool_;
  std::vector<Part> parts_;
  std::vector<uint64_t> keys_;  // By slot, of the parts that are down.
  std::vector<Work> capacities_;
  std::vector<Remembered> remembered_;  // By the last bits of the key.
};

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_TOOL_CAPACITY_H_
