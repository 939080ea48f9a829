// The job of finding the best PM cycles for tool sets.

#ifndef FABTRACK_SERVER_JOBS_PLAN_JOB_H_
#define FABTRACK_SERVER_JOBS_PLAN_JOB_H_

#include <string>

#include "absl/status/statusor.h"
#include "fabtrack/v1/plan.pb.h"
#include "server/jobs/runner.h"

namespace fabtrack::server {

absl::StatusOr<std::string> Check(const v1::PlanJob& job, Tracker& tracker);
absl::Status Do(const v1::PlanJob& job, const JobContext& context, v1::PlanResult& result);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_PLAN_JOB_H_
