// The handlers of JobService. A job is a long computation, such as a simulation, that runs in the
// background and whose result is stored. server/jobs/runner.h runs them.

#ifndef FABTRACK_SERVER_SERVICES_JOBS_H_
#define FABTRACK_SERVER_SERVICES_JOBS_H_

#include <memory>

#include "absl/status/statusor.h"
#include "fabtrack/v1/job.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status CreateJob(const Call& call, const v1::CreateJobRequest& request,
                       v1::CreateJobResponse& response);
absl::Status GetJob(const Call& call, const v1::GetJobRequest& request,
                    v1::GetJobResponse& response);
absl::Status GetJobResult(const Call& call, const v1::GetJobResultRequest& request,
                          v1::GetJobResultResponse& response);
absl::Status ListJobs(const Call& call, const v1::ListJobsRequest& request,
                      v1::ListJobsResponse& response);
absl::StatusOr<std::unique_ptr<Feed>> WatchJob(const Call& call,
                                               const v1::WatchJobRequest& request);
absl::Status CancelJob(const Call& call, const v1::CancelJobRequest& request,
                       v1::CancelJobResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_JOBS_H_
