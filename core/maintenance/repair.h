// Tells a repair, which makes an entity as good as new, from a stop such as a wafer jam, which does
// not. A program's `renewed_by` (program.h) draws the line.

#ifndef FABTRACK_CORE_MAINTENANCE_REPAIR_H_
#define FABTRACK_CORE_MAINTENANCE_REPAIR_H_

#include <optional>
#include <vector>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "core/base/time.h"
#include "core/e10/state.h"
#include "core/maintenance/program.h"

namespace fabtrack::maintenance {

struct Repair {
  Micros start = 0;  // When the first state that counts for it began.
  // kEquipmentRepair if the stop had any, kUdtUnspecified if it was never classed as a repair, and
  // otherwise kNonequipmentRepair.
  e10::Substate kind = e10::Substate::kEquipmentRepair;
};

// Follows one entity's stops. A stop lasts until the entity is up, so a repair may pause in
// nonscheduled time. Unspecified downtime counts as a nonequipment repair in a stop that has one of
// those and no equipment repair.
class RepairFinder {
 public:
  // `program` must outlive the finder.
  explicit RepairFinder(const Program& program);

  // Calls must come in order of time. Enter() notes the entity's state from `time` on.
  void AdvanceTo(Micros time);
  void Enter(Micros time, e10::StateCode code, absl::string_view reason);

  // Returns the present stop as a repair, if it meets a rule so far.
  std::optional<Repair> repair() const;

  // Forgets the present stop. The caller does this once the entity is up or has been renewed.
  void Clear();

 private:
  // What the present stop has of the states that one rule counts.
  struct Tally {
    bool counting = false;  // The present state is one of them.
    Micros start = kEndOfTime;
    bool has_specified = false;
    Micros specified = 0;  // The time in those of them that have a substate.
    Micros unspecified = 0;
  };

  absl::Span<const RepairRule> rules_;
  std::vector<Tally> tallies_;  // By rule. Empty until the stop has had unscheduled downtime.
  Micros now_ = kBeginningOfTime;
  bool is_unspecified_ = false;
  bool had_unspecified_ = false;
  bool had_equipment_repair_ = false;
  bool had_nonequipment_repair_ = false;
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_REPAIR_H_
