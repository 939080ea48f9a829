// Reads the result of a job in pages, so that it may be larger than any one response. Follow the
// job with `omit_result` set, and call this once it has succeeded.

#ifndef FABTRACK_CLIENTS_CPP_JOB_RESULT_H_
#define FABTRACK_CLIENTS_CPP_JOB_RESULT_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "clients/cpp/client.h"
#include "fabtrack/v1/job.pb.h"

namespace fabtrack {

// Returns FAILED_PRECONDITION unless job `id` has succeeded. It is harmless to repeat.
absl::StatusOr<v1::Result> ReadJobResult(const Client& client, int64_t id);

}  // namespace fabtrack

#endif  // FABTRACK_CLIENTS_CPP_JOB_RESULT_H_
