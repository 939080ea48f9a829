// Joins what the histories say about an entity's lives with its readings.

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

// An entity's ledger up to now, with all its lives. `program` must outlive it.
absl::StatusOr<maintenance::Ledger> ReadLedger(const Snapshot& snapshot, e10::EntityId entity,
                                               const maintenance::Program& program);

// By the readings since its renewal.
absl::StatusOr<health::Assessment> AssessNow(const Snapshot& snapshot, e10::EntityId entity,
                                             const maintenance::Program& program,
                                             const health::Limits& limits,
                                             const maintenance::Lifetime& life);

inline bool IsStale(Micros reading, const maintenance::Program& program, Micros now) {
  return now - reading > program.stale_after;
}

absl::StatusOr<health::Life> ScoreLife(const Snapshot& snapshot, e10::EntityId entity,
                                       const maintenance::Program& program,
                                       const health::Limits& limits,
                                       const maintenance::Lifetime& life);

// Those that began before the history are left out, as their ages are not known.
struct ProgramLives {
  std::vector<health::Life> ended;  // In order of their start.
  std::vector<health::Life> running;
  int64_t unscored = 0;     // Ended, and left out as no period of them has a score.
  int64_t whole_lives = 0;  // With those, and with those that had no productive time.
};

// It takes a snapshot for each entity, so that none is held for long.
absl::StatusOr<ProgramLives> ReadLives(Tracker& tracker, Rulebook& rulebook,
                                       const maintenance::Program& program,
                                       const std::vector<e10::EntityId>& members,
                                       const Monitor& monitor);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_LIVES_H_
