// Totals are an entity's exact sums of time and counts over some period. They are integers, so
// those of adjacent periods add with no rounding, and a long report can be put together from stored
// sums. Every quantity of SEMI E10 (quantities.h) is a sum of some of them.

#ifndef FABTRACK_CORE_E10_TOTALS_H_
#define FABTRACK_CORE_E10_TOTALS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/e10/catalog.h"
#include "core/e10/tool_mapper.h"

namespace fabtrack::e10 {

// An index into Totals. Times are in microseconds, and each total feeds the field of Quantities
// with a like name. The numbers are part of the stored format. Those from 10 to 69 are left for the
// time in each substate, so that 53 is the time in the codes 53xx.
enum class Total : uint8_t {
  kUptimeFailureTime = 70,
  kProductiveFailureTime,
  kFailures,
  kUptimeFailures,
  kUptimeEquipmentFailures,
  kProductiveFailures,
  kProductiveEquipmentFailures,
  kUptimeCycles,
  kProductiveCycles,
  kModulePmTime,
  kModulePmEvents,
  kModuleEquipmentRepairTime,
  kModuleNonequipmentRepairTime,
  kModuleEquipmentRepairs,
  kModuleNonequipmentRepairs,
  kModuleDownTime,
  kModuleContinuousDownEvents,
  kModuleFailures,
  kImpairmentTime,
  // The rest feed only a report's warnings.
  kStandbyCycles,           // Cycles completed in standby.
  kUnseenTime,              // A module's untracked time while its cluster tool is tracked.
  kBlockedTime,             // Time in E116 BLOCKED.
  kIgnoredStates,           // States stored for a cluster tool.
  kFailuresAfterUntracked,  // Those that no attempted state makes a failure during uptime.
  kResumedFailures,         // See Episode::resumed.
  kFailuresSharingCause,    // See Episode::shares_cause.
};

struct Totals {
  static constexpr size_t kSize = static_cast<size_t>(Total::kFailuresSharingCause) + 1;

  std::array<int64_t, kSize> values = {};

  int64_t& operator[](Total total) { return values[static_cast<size_t>(total)]; }
  int64_t operator[](Total total) const { return values[static_cast<size_t>(total)]; }
  Micros& operator[](Substate substate) { return values[static_cast<size_t>(substate)]; }
  Micros operator[](Substate substate) const { return values[static_cast<size_t>(substate)]; }

  // The time in all the substates of `state` together.
  Micros TimeIn(BasicState state) const;

  // The time in any state, which is E10's total time.
  Micros TrackedTime() const;

  bool operator==(const Totals&) const = default;
};

// The totals of each entity of one tool, indexed by PartId.
using ToolTotals = std::vector<Totals>;

// Adds `term` to `sum` if `sign` is 1, or subtracts it if `sign` is -1. `sum` must have at least as
// many parts as `term`.
void Accumulate(const ToolTotals& term, int sign, ToolTotals& sum);

// Counts an episode (an unbroken stay in scheduled or unscheduled downtime) of `part` if `sign` is
// 1, or takes it out if `sign` is -1. A module's episode also counts for its cluster tool, and for
// the process sets that it was in when the episode started. Only counts change, not times.
void CountEpisode(const Tool& tool, PartId part, const Episode& episode, int sign,
                  ToolTotals& totals);

// Sums what a mapper finds from `start` on into totals.
//
// An episode belongs to the period in which it starts. But whether it includes a repair, say, is
// known only at its end, so a tally counts it then. To get a period's true counts, use
// CountEpisode() to add the episodes that are open at its end, and to take out those that were open
// at its start.
class Tally : public Observer {
 public:
  // `tool` must outlive the tally.
  Tally(const Tool& tool, Micros start);

  void OnChange(PartId part, Micros time, const Condition& before, const Condition& after) override;
  void OnEpisodeEnd(PartId part, const Episode& episode) override;
  void OnCycles(PartId part, Micros time, int64_t count, BasicState state) override;
  void OnIgnoredState() override;

  // Returns the sums from `start` up to `end`. `state` is the mapper's present state, which is
  // taken to last until `end`. The result refers to the tally's own sums, which later calls change.
  const ToolTotals& Until(Micros end, const ToolState& state);

 private:
  void Accrue(PartId part, const Condition& condition, Micros until);

  const Tool* tool_;
  ToolTotals totals_;
  std::vector<Micros> accrued_until_;  // By part.
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_TOTALS_H_
