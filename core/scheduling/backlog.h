// The backlog of one tool set in every slot, kept up to date while the search takes capacity away
// and gives it back. A change costs only the slots until the backlog is what it was before.

#ifndef FABTRACK_CORE_SCHEDULING_BACKLOG_H_
#define FABTRACK_CORE_SCHEDULING_BACKLOG_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/scheduling/model.h"

namespace fabtrack::scheduling {

// An amount of work as a whole number, so that millions of changes leave no rounding error behind.
// The limits of problem.h keep every backlog within its range.
using Work = int64_t;
inline constexpr Work kToolSlot = Work{1} << 28U;  // What one tool does in one slot.

inline Work ToWork(double tool_slots) { return std::llround(tool_slots * kToolSlot); }

class Backlog {
 public:
  // At first, all of the set's tools are up.
  explicit Backlog(const Area::Set& set);

  // Takes `losses[i]` of capacity from the slot `from + i`; a negative loss gives it back. Returns
  // by how much the cost of waiting rises.
  double Lose(int from, absl::Span<const Work> losses);

  // Gives what Lose would return for losses that are not negative, and changes nothing. Once that
  // is sure to exceed `limit`, it may give any number above `limit`.
  double CostOfLosing(int from, absl::Span<const Work> losses, double limit) const {
    Work added = 0;  // To the backlog of the slot at hand.
    Work sum = 0;
    int slot = from;
    for (const Work loss : losses) {
      added = std::max<Work>(0, added + loss + std::min<Work>(0, balance_[slot++]));
      sum += added;
    }
    while (added > 0 && unit_cost_ * sum <= limit) {
      const int idle = next_idle_[slot];
      sum += added * (idle - slot);
      if (idle == std::ssize(balance_)) break;
      added = std::max<Work>(0, added + balance_[idle]);
      sum += added;
      slot = idle + 1;
    }
    return unit_cost_ * sum;
  }

 private:
  // Renews `next_idle_` after the balances of the slots [from, to) have changed.
  void FindIdleSlots(int from, int to);

  double unit_cost_;
  // By slot: the backlog if it is positive, or else minus the capacity that is idle.
  std::vector<Work> balance_;
  // By slot, and for the end: the first slot from there on with idle capacity, or else the end.
  std::vector<int> next_idle_;
};

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_BACKLOG_H_
