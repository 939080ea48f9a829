// Reads an entity's failures and outages. An outage is an unbroken stretch of downtime, scheduled
// or not. The records are made by replaying the tool's stored timeline, so they reflect every late
// event and amendment.

#ifndef FABTRACK_STORAGE_FAILURES_H_
#define FABTRACK_STORAGE_FAILURES_H_

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/e10/totals.h"
#include "core/reliability/records.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// Hands `sinks` the failures and outages of `part` that start in `period`, each when it ends, and
// returns the entity's exposure: its productive time, uptime and cycles in the period. `period`
// must not run past `now`.
//
// `enough` is called before each page of the period. Once it returns true, the rest is left out and
// the exposure is meaningless.
//
// The period's totals are added to `totals` on the way, which costs far less than ReadTotals(). But
// an episode that is open at an edge is not followed, so the counts of repairs, PMs and
// equipment-related failures may be off.
absl::StatusOr<reliability::Exposures> ReadFailures(Connection& connection, const e10::Tool& tool,
                                                    e10::PartId part, Period period, Micros now,
                                                    reliability::Recorder::Sinks sinks,
                                                    absl::FunctionRef<bool()> enough,
                                                    e10::ToolTotals& totals);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_FAILURES_H_
