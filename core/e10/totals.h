// Exact sums of time and counts, which add across adjacent periods. Every quantity of SEMI E10 is
// a sum of some of them.

#ifndef FABTRACK_CORE_E10_TOTALS_H_
#define FABTRACK_CORE_E10_TOTALS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/e10/catalog.h"
#include "core/e10/tool_mapper.h"

namespace fabtrack::e10 {

// Times are in microseconds. The numbers are part of the stored format; those from 10 to 69 are
// the time in each substate.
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
  // These only feed warnings.
  kStandbyCycles,
  kUnseenTime,
  kBlockedTime,
  kIgnoredStates,
};

struct Totals {
  static constexpr size_t kSize = static_cast<size_t>(Total::kIgnoredStates) + 1;

  std::array<int64_t, kSize> values = {};

  int64_t& operator[](Total total) { return values[static_cast<size_t>(total)]; }
  int64_t operator[](Total total) const { return values[static_cast<size_t>(total)]; }
  Micros& operator[](Substate substate) { return values[static_cast<size_t>(substate)]; }
  Micros operator[](Substate substate) const { return values[static_cast<size_t>(substate)]; }
  Micros TimeIn(BasicState state) const;

  bool operator==(const Totals&) const = default;
};

// By part.
using ToolTotals = std::vector<Totals>;

// Adds `sign` times `term` to `sum`, which must have as many parts.
void Accumulate(const ToolTotals& term, int sign, ToolTotals& sum);

// Adds `sign` to every count that `episode` of `part` belongs to, in its own totals and in those
// of the entities that it was a member of.
void CountEpisode(const Tool& tool, PartId part, const Episode& episode, int sign,
                  ToolTotals& totals);

// Sums what a mapper finds from `start` on.
//
// An episode belongs to the period in which it starts, but its class is known only at its end, so
// it is counted then. To get a period's true counts, count the episodes that are open at its end,
// and take out those that were open at its start.
class Tally : public Observer {
 public:
  Tally(const Tool& tool, Micros start);

  void OnChange(PartId part, Micros time, const Condition& before, const Condition& after) override;
  void OnEpisodeEnd(PartId part, const Episode& episode) override;
  void OnCycles(PartId part, Micros time, int64_t count, BasicState state) override;
  void OnIgnoredState() override;

  // The sums up to `end`, until which `state` lasts.
  const ToolTotals& Until(Micros end, const ToolState& state);

 private:
  void Accrue(PartId part, const Condition& condition, Micros until);

  const Tool* tool_;
  ToolTotals totals_;
  std::vector<Micros> accrued_until_;  // By part.
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_TOTALS_H_
