// Failure records, made by replaying a tool's timeline.

#ifndef FABTRACK_STORAGE_FAILURES_H_
#define FABTRACK_STORAGE_FAILURES_H_

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/reliability/records.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// Hands `sinks` the failures and outages of `part` that start in `period`, each when it ends, and
// returns the period's exposure. The period may not run past `now`. `enough` is asked after each
// page; once it holds, the rest is left out and the exposure is meaningless.
absl::StatusOr<reliability::Exposures> ReadFailures(Connection& connection, const e10::Tool& tool,
                                                    e10::PartId part, Period period, Micros now,
                                                    reliability::Recorder::Sinks sinks,
                                                    absl::FunctionRef<bool()> enough);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_FAILURES_H_
