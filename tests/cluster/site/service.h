// A server process that a test can start, signal and start again, with its output in a file.

#ifndef FABTRACK_TESTS_CLUSTER_SITE_SERVICE_H_
#define FABTRACK_TESTS_CLUSTER_SITE_SERVICE_H_

#include <sys/types.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tests/e2e/process.h"

namespace fabtrack::faults {

// Use it only from the main thread, since a child is killed when the thread that started it ends.
class Service {
 public:
  explicit Service(std::string log_path) : log_path_(std::move(log_path)) {}

  // `command` is as for env(1), so NAME=VALUE settings may come first. It does not wait.
  void Start(const std::vector<std::string>& command);

  // Whether it was started and not stopped. It may have ended by itself since.
  bool started() const { return process_.has_value(); }
  bool HasEnded() const;

  // These need it started. Stop gives the exit code, or 128 plus the signal that killed it.
  pid_t pid() const { return process_.value().pid(); }
  void Signal(int signal) const { process_.value().Signal(signal); }
  int Stop(int signal);

  // While `full`, each of its writes to any file fails, those to its log too.
  void SetDiskFull(bool full) const;

  // All that it has written, over all of its starts.
  std::string Log() const;
  // It must be stopped.
  void ClearLog() const;

 private:
  std::string log_path_;
  std::optional<e2e::Process> process_;
};

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_SITE_SERVICE_H_
