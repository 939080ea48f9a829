// Joins the runner, to which work and results are only bytes, to the API's messages and to the
// table of the kinds of job.

#ifndef FABTRACK_SERVER_JOBS_WORK_H_
#define FABTRACK_SERVER_JOBS_WORK_H_

#include <string>

#include "absl/status/statusor.h"
#include "fabtrack/v1/job.pb.h"
#include "server/jobs/runner.h"

namespace fabtrack::server {

// Refuses at once what could only fail, and otherwise queues it.
absl::StatusOr<JobRunner::Status> Submit(const v1::Work& work, const std::string& creator,
                                         Tracker& tracker, JobRunner& jobs,
                                         const RequestKey& key = {});

// Queues a fit of the program's health model, in the scheduler's name.
absl::Status StartFit(const std::string& program, Tracker& tracker, JobRunner& jobs);

// Does a job for the runner. It takes a serialised v1::Work, and gives a serialised v1::Result.
absl::StatusOr<std::string> Perform(const std::string& work, const JobContext& context);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_WORK_H_
