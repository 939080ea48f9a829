// The table of the commands of `fabtrack`. Each is defined in the file of its name in this folder.

#ifndef FABTRACK_CLIENTS_CLI_COMMANDS_COMMANDS_H_
#define FABTRACK_CLIENTS_CLI_COMMANDS_COMMANDS_H_

#include <vector>

#include "clients/cli/support/command.h"

namespace fabtrack::cli {

Command ApplyCommand();
Command ImportCommand();
Command HeartbeatCommand();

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
std::vector<Command> PmCalendarCommands();  // Subcommands of `pm`.
Command PlanCommand();
Command ScheduleCommand();
Command SimulateCommand();
Command NetCommand();
Command JobsCommand();

Command ImportsCommand();
Command RetractCommand();
Command EntityCommand();
Command AmendCommand();
Command RevokeCommand();
Command AmendmentsCommand();
Command EventsCommand();

Command ExportCommand();
Command BackupCommand();
Command VerifyCommand();
Command RebuildCommand();
Command ClusterCommand();

Command DemoFabCommand();

// In the order in which --help lists them.
inline std::vector<Command> AllCommands() {
  return {
      ApplyCommand(),      ImportCommand(),      HeartbeatCommand(), StatusCommand(),
      WatchCommand(),      HistoryCommand(),     MetricsCommand(),   FailuresCommand(),
      ParetoCommand(),     ReliabilityCommand(), QualifyCommand(),   ReportCommand(),
      HealthCommand(),     PmCommand(),          PlanCommand(),      ScheduleCommand(),
      SimulateCommand(),   NetCommand(),         JobsCommand(),      ImportsCommand(),
      RetractCommand(),    EntityCommand(),      AmendCommand(),     RevokeCommand(),
      AmendmentsCommand(), EventsCommand(),      ExportCommand(),    BackupCommand(),
      VerifyCommand(),     RebuildCommand(),     ClusterCommand(),   DemoFabCommand(),
  };
}

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_COMMANDS_COMMANDS_H_
