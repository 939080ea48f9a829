// The job of solving, simulating, sweeping or drawing a Petri net.

#ifndef FABTRACK_SERVER_JOBS_NET_JOB_H_
#define FABTRACK_SERVER_JOBS_NET_JOB_H_

#include <string>

#include "absl/status/statusor.h"
#include "fabtrack/v1/net.pb.h"
#include "server/jobs/runner.h"

namespace fabtrack::server {

absl::StatusOr<std::string> Check(const v1::NetJob& job, Tracker& tracker);
absl::Status Do(const v1::NetJob& job, const JobContext& context, v1::NetResult& result);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_NET_JOB_H_
