#include "tests/cluster/site/service.h"

#include <sys/resource.h>
#include <sys/wait.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "tests/support/files.h"

namespace fabtrack::faults {

void Service::Start(const std::vector<std::string>& command) {
  // A pipe that nobody reads would fill, and stall the server.
  std::vector<std::string> words = {"/bin/sh", "-c", R"(exec env "$@" >>"$0" 2>&1)", log_path_};
  words.insert(words.end(), command.begin(), command.end());
  process_.emplace(std::move(words));
}

bool Service::HasEnded() const {
  siginfo_t ended{};
  return waitid(P_PID, pid(), &ended, WEXITED | WNOHANG | WNOWAIT) == 0 && ended.si_pid != 0;
}

int Service::Stop(int signal) {
  Signal(signal);
  const int exit_code = process_.value().Wait().exit_code;
  process_.reset();
  return exit_code;
}

void Service::SetDiskFull(bool full) const {
  const rlimit limit = {full ? 0 : RLIM_INFINITY, RLIM_INFINITY};
  if (prlimit(pid(), RLIMIT_FSIZE, &limit, nullptr) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot limit the size of files");
  }
}

std::string Service::Log() const {
  return std::filesystem::exists(log_path_) ? test::ReadFile(log_path_) : "";
}

void Service::ClearLog() const { std::filesystem::remove(log_path_); }

}  // namespace fabtrack::faults
