// The programs as they were built.

#ifndef FABTRACK_TESTS_E2E_PROGRAMS_H_
#define FABTRACK_TESTS_E2E_PROGRAMS_H_

#include <csignal>
#include <string>
#include <vector>

#include "tests/e2e/process.h"
#include "tests/support/files.h"

namespace fabtrack::e2e {

using test::CsvRow;
using test::ParseCsv;
using test::ReadFile;
using test::ScratchFolder;

// The folder that holds one build's `fabtrack` and `fabtrackd`. Tests use only the build that they
// are part of, but the benchmark can also run another, such as that of a release.
struct Build {
  std::string ProgramPath(const std::string& name) const { return folder + "/" + name; }

  std::string folder;
};

// The build that this code is part of. Whatever below is not given a build uses this one.
Build ThisBuild();

// The path of "fabtrack", "fabtrackd" or "fabtrack-gem".
std::string ProgramPath(const std::string& name);

// Runs `fabtrack` to its end. Always give --server or --db: the default daemon may be a real one.
Outcome RunFabtrack(std::vector<std::string> arguments, const std::string& input = "");

// Runs `fabtrackd` to its end, as when it refuses to start.
Outcome RunFabtrackd(std::vector<std::string> arguments);

inline constexpr const char* kAnyPort = "127.0.0.1:0";

// A `fabtrackd` on the loopback address. The constructor returns once it listens.
class RunningDaemon {
 public:
  // By default it picks a free port. To restart a daemon, give the address that it had.
  explicit RunningDaemon(const std::string& database, const std::string& address = kAnyPort,
                         std::vector<std::string> flags = {});
  RunningDaemon(Build build, const std::string& database, const std::string& address = kAnyPort,
                std::vector<std::string> flags = {});

  const std::string& address() const { return address_; }

  // Runs the same build's `fabtrack` against this daemon.
  Outcome Run(std::vector<std::string> arguments, const std::string& input = "") const;

  pid_t pid() const { return process_.pid(); }

  // Waits for a line of its log that contains `text`, after the line found last, and gives it.
  std::string AwaitLog(const std::string& text) { return process_.AwaitErrLine(text); }

  // Sends SIGHUP, and gives the line of the log that says how the reload went.
  std::string Reload();

  Outcome Stop(int signal = SIGTERM);

 private:
  Build build_;
  Process process_;
  std::string address_;
};

}  // namespace fabtrack::e2e

#endif  // FABTRACK_TESTS_E2E_PROGRAMS_H_
