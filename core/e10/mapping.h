// The temporal mapping of SEMI E10 section 7.4: the state of a process set or cluster tool at one
// instant, from the states of its modules at that instant. docs/concepts.md has the rules as
// tables.
//
// A step is "blocked by" some states if each of its alternative modules is in one of them. For
// example, a step that B or C can do is blocked by downtime only while both are down. A module with
// no known state blocks nothing.

#ifndef FABTRACK_CORE_E10_MAPPING_H_
#define FABTRACK_CORE_E10_MAPPING_H_

#include <cstdint>

#include "absl/types/span.h"
#include "core/e10/layout.h"
#include "core/e10/state.h"

namespace fabtrack::e10 {

// The state of each module of a tool, indexed by PartId.
using ModuleCodes = absl::Span<const StateCode>;

// Whether the host last declared a process set scheduled (OPT) or nonscheduled (NST). One that was
// told neither counts as scheduled, unless a step is blocked by NST.
enum class Schedule : uint8_t { kUntold, kScheduled, kNonscheduled };

BasicState MapProcessSet(const ProcessSet& set, Schedule schedule, ModuleCodes codes);

// Returns the state of a cluster tool from those of its process sets. Nonscheduled process sets are
// ignored, and if there are no others the tool is nonscheduled.
BasicState MapClusterTool(absl::Span<const BasicState> process_sets);

// Adds to `culprits` the modules that are to blame for downtime of `set`: those of every step whose
// alternatives are all down.
void AddCulprits(const ProcessSet& set, ModuleCodes codes, PartSet& culprits);

// Returns the full code of a process set or cluster tool whose basic state is `down`, which must be
// SDT or UDT. Only those of its `modules` and `culprits` that are in that same state count.
//
// The substate is supplier delay if all those modules wait for the supplier, and nonsupplier delay
// if they all wait for somebody. Otherwise it is the one substate that the culprits share, delays
// aside, or unspecified if they share none.
StateCode MapDownSubstate(BasicState down, const PartSet& modules, const PartSet& culprits,
                          ModuleCodes codes);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_MAPPING_H_
