#include "tests/e2e/programs.h"

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace fabtrack::e2e {
namespace {

std::vector<std::string> DaemonCommand(const Build& build, const std::string& database,
                                       const std::string& address, std::vector<std::string> flags) {
  flags.insert(flags.begin(), {build.ProgramPath("fabtrackd"), "--db", database, "--listen",
                               address, "--http", "off"});
  return flags;
}

}  // namespace

Build ThisBuild() { return {.folder = FABTRACK_PROGRAM_DIR}; }

std::string ProgramPath(const std::string& name) { return ThisBuild().ProgramPath(name); }

Outcome RunFabtrack(std::vector<std::string> arguments, const std::string& input) {
  arguments.insert(arguments.begin(), ProgramPath("fabtrack"));
  return Process(std::move(arguments), input).Wait();
}

Outcome RunFabtrackd(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), ProgramPath("fabtrackd"));
  return Process(std::move(arguments)).Wait();
}

RunningDaemon::RunningDaemon(const std::string& database, const std::string& address,
                             std::vector<std::string> flags)
    : RunningDaemon(ThisBuild(), database, address, std::move(flags)) {}

RunningDaemon::RunningDaemon(Build build, const std::string& database, const std::string& address,
                             std::vector<std::string> flags)
    : build_(std::move(build)),
      process_(DaemonCommand(build_, database, address, std::move(flags))) {
  const std::string marker = "listening on ";
  const std::string line = process_.AwaitErrLine(marker);
  if (line.empty()) throw std::runtime_error("fabtrackd did not start: " + process_.Wait().err);
  const size_t start = line.find(marker) + marker.size();
  address_ = line.substr(start, line.find_first_not_of("0123456789.:", start) - start);
}

Outcome RunningDaemon::Run(std::vector<std::string> arguments, const std::string& input) const {
  arguments.insert(arguments.begin(), {build_.ProgramPath("fabtrack"), "--server", address_});
  return Process(std::move(arguments), input).Wait();
}

std::string RunningDaemon::Reload() {
  process_.Signal(SIGHUP);
  return AwaitLog("reload: ");
}

Outcome RunningDaemon::Stop(int signal) {
  process_.Signal(signal);
  return process_.Wait();
}

}  // namespace fabtrack::e2e
