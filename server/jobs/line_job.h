// The job of comparing PM policies on a simulated line.

#ifndef FABTRACK_SERVER_JOBS_LINE_JOB_H_
#define FABTRACK_SERVER_JOBS_LINE_JOB_H_

#include <string>

#include "absl/status/statusor.h"
#include "fabtrack/v1/line.pb.h"
#include "server/jobs/runner.h"

namespace fabtrack::server {

absl::StatusOr<std::string> Check(const v1::LineJob& job, Tracker& tracker);
absl::Status Do(const v1::LineJob& job, const JobContext& context, v1::LineResult& result);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_LINE_JOB_H_
