// Fills in an entity's verdict by the wear model or by the fixed age, neither of which needs a
// score.

#ifndef FABTRACK_SERVER_SCHEDULER_JUDGEMENTS_H_
#define FABTRACK_SERVER_SCHEDULER_JUDGEMENTS_H_

#include "core/maintenance/ledger.h"
#include "core/maintenance/review.h"
#include "server/scheduler/wear_watch.h"

namespace fabtrack::server {

// Each sets the verdict's `judgement`, `worn` and `timing`, for a program with a health rule.

// `watch` must be up to date with `life`. It goes by the fixed age while GoesByAgeForNow().
void JudgeByWear(const WearWatch& watch, const maintenance::Program& program,
                 const maintenance::Lifetime& life, Micros now, maintenance::Verdict& verdict);

// `fixed_age` is in periods, and may be health::kNever.
void JudgeByAge(double fixed_age, const maintenance::Program& program,
                const maintenance::Lifetime& life, maintenance::Verdict& verdict);

// Whether the wear model lacks the readings that it needs: it is blind after a period or more, or
// the entity has worked for the program's `stale_after` since its latest reading.
bool GoesByAgeForNow(const WearWatch& watch, const maintenance::Program& program, Micros now);

// Returns `timing` in productive time, or nothing if the PM is too far off to be in sight.
std::optional<maintenance::PmTiming> TimingInSight(const health::Timing& timing,
                                                   const maintenance::Program& program);
// How many periods ahead a PM is in sight.
int64_t LookAheadOf(const maintenance::Program& program);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_JUDGEMENTS_H_
