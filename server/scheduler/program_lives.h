// Reads the lives of all the entities of a PM program, for fitting its models or backtesting them.
// lives.h says what a life is.

#ifndef FABTRACK_SERVER_SCHEDULER_PROGRAM_LIVES_H_
#define FABTRACK_SERVER_SCHEDULER_PROGRAM_LIVES_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/health/life.h"
#include "core/wear/life.h"
#include "server/scheduler/rulebook.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

// Lives that began before the history are left out, as their ages are not known.
struct ProgramLives {
  std::vector<health::Life> ended;  // Scored, in order of their start.
  // The same lives with their readings, and after them those that are still running.
  std::vector<wear::Life> raw;
  std::vector<health::Life> running;
  // Ended lives that are not in the lists above, as their readings are beyond wear::kMaxValues.
  std::vector<health::Life> over_limit;
  int64_t unread = 0;       // Ended lives that are left out as they have no score and no reading.
  int64_t whole_lives = 0;  // Ended lives, also those unread or with no productive time.
};

// Reads and scores the lives of `members`. It takes a snapshot for each entity, so that none is
// held for long. Returns CANCELLED if `monitor` returns false, and RESOURCE_EXHAUSTED beyond
// kMaxPeriods.
absl::StatusOr<ProgramLives> ReadLives(Tracker& tracker, Rulebook& rulebook,
                                       const maintenance::Program& program,
                                       const std::vector<e10::EntityId>& members,
                                       const Monitor& monitor);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_PROGRAM_LIVES_H_
