// Runs work as a job of the daemon, and waits for it.

#ifndef FABTRACK_CLIENTS_CLI_COMMANDS_RUN_JOB_H_
#define FABTRACK_CLIENTS_CLI_COMMANDS_RUN_JOB_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "clients/cli/support/command.h"
#include "clients/cli/support/stop_signal.h"
#include "fabtrack/v1/job.pb.h"

namespace fabtrack::cli {

Parameter NoWaitParameter();
Parameter SeedParameter();
absl::StatusOr<int64_t> ParseSeed(const Arguments& arguments, int64_t fallback);

// Shows its progress on a terminal, and goes on across a restart of the daemon. A job that does not
// succeed gives its error. A signal gives CANCELLED, and leaves the job running.
absl::StatusOr<v1::Result> AwaitJob(const Client& client, int64_t id, const Context& context,
                                    StopSignal& stop);

// Creates the job and awaits it; a signal cancels it. With --no-wait it writes the job's number and
// gives an empty result.
absl::StatusOr<v1::Result> RunJob(const Client& client, const v1::Work& work,
                                  const Arguments& arguments, const Context& context,
                                  StopSignal& stop);

// Writes a result as the command of its kind does. As JSON it is the message of that kind, not the
// v1::Result around it.
absl::Status WriteJobResult(const v1::Result& result, const Context& context);

// RunJob, and then WriteJobResult unless --no-wait was given.
absl::Status RunJobAndWrite(const Client& client, const v1::Work& work, const Arguments& arguments,
                            const Context& context, StopSignal& stop);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_COMMANDS_RUN_JOB_H_
