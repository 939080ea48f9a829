// Writes the results of the `fabtrack health` commands as tables for people. An entity's health is
// a score from 0 to 100, worked out from its sensors. Times are shown in `zone`, and `colour`
// allows terminal colours.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_H_

#include <ostream>
#include <string>

#include "absl/time/time.h"
#include "fabtrack/v1/health.pb.h"

namespace fabtrack::cli {

// Returns a share as a percentage with one decimal.
std::string Chance(double share);

// Writes a line for each entity, with its score and the sensors to blame for it.
void WriteHealthTable(const v1::ListHealthResponse& list, absl::TimeZone zone, std::ostream& out,
                      bool colour);

// Writes one entity's score and sensors. If there is a prognosis, it adds the chance of failure,
// the remaining life, the cheapest time for a PM and the sensors that drive the wear.
void WritePrognosis(const v1::GetPrognosisResponse& response, absl::TimeZone zone,
                    std::ostream& out, bool colour);

// Writes the target and half-width learned for each sensor, and says whether they were stored.
void WriteLimits(const v1::LearnLimitsResponse& response, std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_H_
