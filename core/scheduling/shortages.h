// Says what is short when a schedule leaves tasks overdue, and by how much.
//
// Each overdue task is put back into its window, where it breaks the rules least, while the other
// tasks stay. What the rules then lack is the shortage. So making up all shortages is enough to
// meet the windows, though less might do. Pinned tasks stay too, and what they lack is included.

#ifndef FABTRACK_CORE_SCHEDULING_SHORTAGES_H_
#define FABTRACK_CORE_SCHEDULING_SHORTAGES_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "core/scheduling/model.h"

namespace fabtrack::scheduling {

// One unbroken run of slots in which one thing is short.
struct Shortage {
  enum class Kind : uint8_t {
    kTechnicians,  // Of the crew `name`.
    kToolsInPm,    // The limit of the tool set `name` is too low.
    kEntity,       // The entity `name` would need several tasks at once.
    // The window of the task `name` has passed, or has no allowed start. The numbers are all 0.
    kWindow,
  };

  Kind kind = Kind::kTechnicians;
  std::string name;
  int from = 0;  // The slots are [from, to).
  int to = 0;
  int most = 0;       // The most technicians, tools or tasks that one of those slots lacks.
  int64_t total = 0;  // The sum over the slots.
  // The overdue or pinned tasks that need it, as indices in Problem::tasks.
  std::vector<size_t> tasks;
};

// Gives the shortages in order of `from`. A task that is overdue only because that costs less has
// none. `starts` must have come from optimiser.h for this model.
std::vector<Shortage> FindShortages(const Model& model, const Starts& starts);

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_SHORTAGES_H_
