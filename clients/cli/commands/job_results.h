// Writes the result of any kind of job.

#ifndef FABTRACK_CLIENTS_CLI_COMMANDS_JOB_RESULTS_H_
#define FABTRACK_CLIENTS_CLI_COMMANDS_JOB_RESULTS_H_

#include "absl/status/status.h"
#include "clients/cli/support/context.h"
#include "fabtrack/v1/job.pb.h"

namespace fabtrack::cli {

// As JSON it is the message of its kind, not the Result around it.
absl::Status WriteJobResult(const v1::Result& result, const Context& context);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_COMMANDS_JOB_RESULTS_H_
