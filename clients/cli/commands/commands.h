// The commands of `fabtrack`. They are defined in the files NAME_command.cc.

#ifndef FABTRACK_CLIENTS_CLI_COMMANDS_COMMANDS_H_
#define FABTRACK_CLIENTS_CLI_COMMANDS_COMMANDS_H_

#include "clients/cli/support/command.h"

namespace fabtrack::cli {

Command ApplyCommand();
Command ImportCommand();

Command StatusCommand();
Command WatchCommand();
Command HistoryCommand();
Command MetricsCommand();

Command FailuresCommand();
Command ParetoCommand();
Command ReliabilityCommand();
Command QualifyCommand();
Command ReportCommand();

Command HealthCommand();
Command HealthImportCommand();
Command PmCommand();
Command PlanCommand();
Command SimulateCommand();
Command NetCommand();
Command JobsCommand();
Command AmendCommand();
Command RevokeCommand();
Command AmendmentsCommand();

Command BackupCommand();
Command VerifyCommand();
Command RebuildCommand();

Command DemoFabCommand();

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_COMMANDS_COMMANDS_H_
