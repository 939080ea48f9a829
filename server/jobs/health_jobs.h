// The jobs of fitting a health model and of backtesting the health rule.

#ifndef FABTRACK_SERVER_JOBS_HEALTH_JOBS_H_
#define FABTRACK_SERVER_JOBS_HEALTH_JOBS_H_

#include <string>

#include "absl/status/statusor.h"
#include "fabtrack/v1/health.pb.h"
#include "server/jobs/runner.h"

namespace fabtrack::server {

absl::StatusOr<std::string> Check(const v1::FitJob& job, Tracker& tracker);
absl::Status Do(const v1::FitJob& job, const JobContext& context, v1::HealthModel& result);

absl::StatusOr<std::string> Check(const v1::BacktestJob& job, Tracker& tracker);
absl::Status Do(const v1::BacktestJob& job, const JobContext& context, v1::BacktestResult& result);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_HEALTH_JOBS_H_
