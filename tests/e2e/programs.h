// The two programs as they were built, and files for them to work on.

#ifndef FABTRACK_TESTS_E2E_PROGRAMS_H_
#define FABTRACK_TESTS_E2E_PROGRAMS_H_

#include <csignal>
#include <map>
#include <string>
#include <vector>

#include "tests/e2e/process.h"

namespace fabtrack::e2e {

// The path of "fabtrack" or "fabtrackd".
std::string ProgramPath(const std::string& name);

// Runs `fabtrack` to its end. Always give --server or --db: the default daemon may be a real one.
Outcome RunFabtrack(std::vector<std::string> arguments, const std::string& input = "");

// A `fabtrackd` on the loopback address. The constructor returns once it listens.
class RunningDaemon {
 public:
  // By default it picks a free port. To restart a daemon, give the address that it had.
  explicit RunningDaemon(const std::string& database, const std::string& address = "127.0.0.1:0");

  const std::string& address() const { return address_; }

  // Runs `fabtrack` against this daemon.
  Outcome Run(std::vector<std::string> arguments, const std::string& input = "") const;

  Outcome Stop(int signal = SIGTERM);

 private:
  Process process_;
  std::string address_;
};

// A new folder, removed with the object.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::string Path(const std::string& name) const { return path_ + "/" + name; }

  // Gives the file's path.
  std::string Write(const std::string& name, const std::string& content) const;

 private:
  std::string path_;
};

std::string ReadFile(const std::string& path);

// The rows below the header, each by column name. No cell may have a line end in it.
using CsvRow = std::map<std::string, std::string>;
std::vector<CsvRow> ParseCsv(const std::string& text);

}  // namespace fabtrack::e2e

#endif  // FABTRACK_TESTS_E2E_PROGRAMS_H_
