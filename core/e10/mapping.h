// The temporal mapping of SEMI E10 section 7.4: the state of a process set or cluster tool at one
// instant, from the states of its modules at that instant.

#ifndef FABTRACK_CORE_E10_MAPPING_H_
#define FABTRACK_CORE_E10_MAPPING_H_

#include <cstdint>

#include "absl/types/span.h"
#include "core/e10/layout.h"
#include "core/e10/state.h"

namespace fabtrack::e10 {

// The state of each module, indexed by part.
using ModuleCodes = absl::Span<const StateCode>;

// What a process set was last told.
enum class Schedule : uint8_t { kUntold, kScheduled, kNonscheduled };

BasicState MapProcessSet(const ProcessSet& set, Schedule schedule, ModuleCodes codes);

BasicState MapClusterTool(absl::Span<const BasicState> process_sets);

// Adds the modules of every step whose alternatives are all down.
void AddCulprits(const ProcessSet& set, ModuleCodes codes, PartSet& culprits);

// The code of a derived entity that is in `down`, which is SDT or UDT.
StateCode MapDownSubstate(BasicState down, const PartSet& modules, const PartSet& culprits,
                          ModuleCodes codes);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_MAPPING_H_
