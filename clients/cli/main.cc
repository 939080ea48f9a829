// The command line, `fabtrack`.

#include <unistd.h>

#include <cstdlib>
#include <iostream>

#include "absl/strings/string_view.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/support/command_line.h"

namespace fabtrack::cli {
namespace {

Command Program() {
  return {
      .name = "fabtrack",
      .summary = "Tracks the states of equipment, and reports on them as SEMI E10 defines.",
      .example =
          "fabtrack --db fab.db apply plant.yaml\n"
          "fabtrack --db fab.db import events.csv\n"
          "fabtrack --db fab.db metrics --last 13w",
      .subcommands = AllCommands(),
  };
}

bool WantsColour() {
  return isatty(STDOUT_FILENO) == 1 && absl::NullSafeStringView(std::getenv("NO_COLOR")).empty() &&
         absl::NullSafeStringView(std::getenv("TERM")) != "dumb";
}

}  // namespace
}  // namespace fabtrack::cli

int main(int argc, char** argv) {
  namespace cli = fabtrack::cli;
  return cli::RunCommandLine(cli::Program(), FABTRACK_VERSION, {argv + 1, argv + argc},
                             {.out = std::cout,
                              .err = std::cerr,
                              .colour = cli::WantsColour(),
                              .err_is_terminal = isatty(STDERR_FILENO) == 1});
}
