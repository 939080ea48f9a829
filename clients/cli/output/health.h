// Health, models and backtests, for people.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_H_

#include <ostream>

#include "absl/time/time.h"
#include "fabtrack/v1/health.pb.h"

namespace fabtrack::cli {

void WriteHealthTable(const v1::ListHealthResponse& list, absl::TimeZone zone, std::ostream& out,
                      bool colour);
void WritePrognosis(const v1::GetPrognosisResponse& response, absl::TimeZone zone,
                    std::ostream& out, bool colour);
void WriteLimits(const v1::LearnLimitsResponse& response, std::ostream& out, bool colour);
void WriteModel(const v1::HealthModel& model, std::ostream& out, bool colour);
void WriteBacktest(const v1::BacktestResult& result, std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_H_
