// Reads an entity's lives from its history, and scores them by its sensor readings.
//
// A life runs from a renewal, which is a PM or repair that makes the entity as good as new, to the
// next such PM or repair. Its age is its productive time, counted in "periods" whose length the PM
// program's health rule sets. Health models are fitted to the score at the end of each period.

#ifndef FABTRACK_SERVER_SCHEDULER_LIVES_H_
#define FABTRACK_SERVER_SCHEDULER_LIVES_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/health/assessment.h"
#include "core/health/life.h"
#include "core/maintenance/ledger.h"
#include "server/scheduler/rulebook.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

inline constexpr size_t kMaxPeriods = 20'000'000;  // In all the lives of one program.

// Reads the entity's whole history, and returns its ledger up to now with all its past lives.
// `program` and its `first_visits` must outlive the ledger. Returns RESOURCE_EXHAUSTED if there are
// too many periods.
absl::StatusOr<maintenance::Ledger> ReadLedger(const Snapshot& snapshot, e10::EntityId entity,
                                               const maintenance::Program& program,
                                               const Rulebook& rulebook,
                                               const maintenance::FirstVisits& first_visits);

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

// The scored lives of all entities of a program. Lives that began before the history are left out,
// as their ages are not known.
struct ProgramLives {
  std::vector<health::Life> ended;  // In order of their start.
  std::vector<health::Life> running;
  int64_t unscored = 0;     // Ended lives that are left out because no period has a score.
  int64_t whole_lives = 0;  // Ended lives, also those unscored or with no productive time.
};

// Reads and scores the lives of `members`. It takes a snapshot for each entity, so that none is
// held for long. Returns CANCELLED if `monitor` returns false, and RESOURCE_EXHAUSTED beyond
// kMaxPeriods.
absl::StatusOr<ProgramLives> ReadLives(Tracker& tracker, Rulebook& rulebook,
                                       const maintenance::Program& program,
                                       const std::vector<e10::EntityId>& members,
                                       const Monitor& monitor);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_LIVES_H_
