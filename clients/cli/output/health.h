// Writes the results of the `fabtrack health` commands as tables for people. An entity's health is
// a score from 0 to 100, worked out from its sensors. Times are shown in `zone`, and `colour`
// allows terminal colours.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_H_

#include <ostream>

#include "absl/time/time.h"
#include "fabtrack/v1/health.pb.h"

namespace fabtrack::cli {

// Writes a line for each entity, with its score and the sensors to blame for it.
void WriteHealthTable(const v1::ListHealthResponse& list, absl::TimeZone zone, std::ostream& out,
                      bool colour);

// Writes one entity's score and sensors. If there is a prognosis, it adds the chance of failure,
// the remaining life and the cheapest time for a PM.
void WritePrognosis(const v1::GetPrognosisResponse& response, absl::TimeZone zone,
                    std::ostream& out, bool colour);

// Writes the target and half-width learned for each sensor, and says whether they were stored.
void WriteLimits(const v1::LearnLimitsResponse& response, std::ostream& out, bool colour);

// Writes a model's version and, for each band of scores, its chances of failing, getting worse,
// staying the same and getting better in one period.
void WriteModel(const v1::HealthModel& model, std::ostream& out, bool colour);

// Writes what each PM policy would have cost on past lives. The first two policies of `result` must
// be the health rule and the best fixed age, which the last line compares.
void WriteBacktest(const v1::BacktestResult& result, std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_H_
