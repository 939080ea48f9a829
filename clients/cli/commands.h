// The commands of `fabtrack`. Each is defined in NAME_command.cc.

#ifndef FABTRACK_CLIENTS_CLI_COMMANDS_H_
#define FABTRACK_CLIENTS_CLI_COMMANDS_H_

#include "clients/cli/command.h"

namespace fabtrack::cli {

Command VerifyCommand();
Command RebuildCommand();

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_COMMANDS_H_
