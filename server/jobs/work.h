// Every kind of job, and how it is checked and done.

#ifndef FABTRACK_SERVER_JOBS_WORK_H_
#define FABTRACK_SERVER_JOBS_WORK_H_

#include <string>

#include "absl/status/statusor.h"
#include "fabtrack/v1/job.pb.h"
#include "server/jobs/runner.h"

namespace fabtrack::server {

// Refuses at once what could only fail, and otherwise queues it.
absl::StatusOr<JobRunner::Status> Submit(const v1::Work& work, const std::string& creator,
                                         Tracker& tracker, JobRunner& jobs);

// For the scheduler.
absl::Status StartFit(const std::string& program, Tracker& tracker, JobRunner& jobs);

// From a v1::Work to a v1::Result.
absl::StatusOr<std::string> Perform(const std::string& work, const JobContext& context);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_WORK_H_
