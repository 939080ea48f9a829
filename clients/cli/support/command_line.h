// Parses a command line, runs the command that it names, and turns the outcome into an exit code.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_COMMAND_LINE_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_COMMAND_LINE_H_

#include <string>
#include <vector>

#include "clients/cli/support/command.h"
#include "clients/cli/support/context.h"

namespace fabtrack::cli {

// Runs the subcommand of `program` that `words` name. `words` is argv without the program's own
// name, such as {"status", "CT1"}, and `version` is what --version prints. Errors are written to
// `console.err`. Returns 0 on success, 1 on a failure and 2 on wrong usage.
int RunCommandLine(const Command& program, const std::string& version,
                   const std::vector<std::string>& words, Console console);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_COMMAND_LINE_H_
