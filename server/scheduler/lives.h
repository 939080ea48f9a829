// Reads an entity's lives from its history, and scores them by its sensor readings.
//
// A life runs from a renewal, which is a PM or repair that makes the entity as good as new, to the
// next such PM or repair. Its age is its productive time, counted in "periods" whose length the PM
// program's health rule sets. The chain is fitted to the score at the end of each period, and the
// wear model to the means of its sensors.

#ifndef FABTRACK_SERVER_SCHEDULER_LIVES_H_
#define FABTRACK_SERVER_SCHEDULER_LIVES_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/health/assessment.h"
#include "core/health/life.h"
#include "core/maintenance/ledger.h"
#include "core/wear/life.h"
#include "server/scheduler/rulebook.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

inline constexpr size_t kMaxPeriods = 20'000'000;  // In all the lives of one program.

// The error for more than that.
absl::Status TooManyPeriods();

// Reads the entity's whole history, and returns its ledger up to now with all its past lives.
// `program` and its `first_visits` must outlive the ledger. Returns RESOURCE_EXHAUSTED if there are
// too many periods.
absl::StatusOr<maintenance::Ledger> ReadLedger(const Snapshot& snapshot, e10::EntityId entity,
                                               const maintenance::Program& program,
                                               const Rulebook& rulebook,
                                               const maintenance::FirstVisits& first_visits);

// Reads the entity's latest readings since the start of `life`, as many as its score rests on.
absl::StatusOr<std::vector<health::Reading>> ReadWindowNow(const Snapshot& snapshot,
                                                           e10::EntityId entity,
                                                           const maintenance::Program& program,
                                                           const health::Limits& limits,
                                                           const maintenance::Lifetime& life);

// Assesses the entity's health by its latest readings since the start of `life`.
absl::StatusOr<health::Assessment> AssessNow(const Snapshot& snapshot, e10::EntityId entity,
                                             const maintenance::Program& program,
                                             const health::Limits& limits,
                                             const maintenance::Lifetime& life);

// Whether a reading taken at the time `reading` is too old for the program to act on.
inline bool IsStale(Micros reading, const maintenance::Program& program, Micros now) {
  return now - reading > program.stale_after;
}

// Returns the band of the health score at the end of each whole period of `life`. A period has none
// if no reading could be scored or the latest was stale by then.
absl::StatusOr<health::Life> ScoreLife(const Snapshot& snapshot, e10::EntityId entity,
                                       const maintenance::Program& program,
                                       const health::Limits& limits,
                                       const maintenance::Lifetime& life);

// Returns `life` with the means of its sensors in each whole period, as the wear model takes it.
absl::StatusOr<wear::Life> ReadRawLife(const Snapshot& snapshot, e10::EntityId entity,
                                       const maintenance::HealthRule& rule,
                                       const maintenance::Lifetime& life);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_LIVES_H_
