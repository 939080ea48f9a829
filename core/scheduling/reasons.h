// Says why each task of a schedule is where it is. The caller puts that into words, since only it
// knows what time a slot is.

#ifndef FABTRACK_CORE_SCHEDULING_REASONS_H_
#define FABTRACK_CORE_SCHEDULING_REASONS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/scheduling/model.h"

namespace fabtrack::scheduling {

struct Reason {
  // The first kind that applies is given. From kNotAllowed on, each says what is wrong with the
  // task's due slot, while all other tasks stay where they are.
  enum class Kind : uint8_t {
    kPinned,
    kBundled,       // It overlaps `other` on the same tool, and so takes less capacity.
    kNotYetDue,     // It is left for later, and not due before the end.
    kWhenDue,       // It starts when it is due, or as soon after as its `earliest` allows.
    kNotAllowed,    // It may not start then.
    kEntityBusy,    // Its entity has the task `other`.
    kNoTechnician,  // Its crew has too few technicians free.
    kToolLimit,     // Its tool set has the most tools in PM that it may.
    kNextOne,       // The task `other`, which follows it, would be too near or cost more.
    kApart,         // More work would wait, since `other` also takes capacity from its tool.
    kLessWaiting,   // More work would wait.
    kSteady,        // Moving from its previous start would gain less than it costs.
    kNoDifference,  // Starting then would cost no more.
  };

  Kind kind = Kind::kWhenDue;
  std::optional<size_t> other;  // An index in Problem::tasks.
  // For kNotAllowed to kToolLimit: the first start after the due slot that breaks no rule. It is
  // `slots` if there is none.
  std::optional<int> free_from;

  // The task's window in this schedule. It differs from the problem's only for a follower.
  int earliest = 0;
  int due = 0;
  int latest = 0;
};

// Gives a reason for each task. `starts` must have come from optimiser.h for this model.
std::vector<Reason> Explain(const Model& model, const Starts& starts);

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_REASONS_H_
