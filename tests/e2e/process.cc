#include "tests/e2e/process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace fabtrack::e2e {
namespace {

// GoogleTest reports the exception as the test's failure.
template <class Result>
Result Checked(Result result) {
  if (result < 0) throw std::system_error(errno, std::generic_category());
  return result;
}

}  // namespace

Process::Process(std::vector<std::string> command, const std::string& input) {
  std::vector<char*> argv(command.size() + 1);
  std::ranges::transform(command, argv.begin(), [](std::string& word) { return word.data(); });

  const int in = Checked(memfd_create("input", MFD_CLOEXEC));
  Checked(pwrite(in, input.data(), input.size(), 0));
  std::array<int, 2> out{};
  std::array<int, 2> err{};
  Checked(pipe2(out.data(), O_CLOEXEC));
  Checked(pipe2(err.data(), O_CLOEXEC));

  pid_ = Checked(fork());
  if (pid_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(in, STDIN_FILENO);
    dup2(out[1], STDOUT_FILENO);
    dup2(err[1], STDERR_FILENO);
    execv(argv[0], argv.data());
    _exit(127);
  }
  for (const int childs_end : {in, out[1], err[1]}) close(childs_end);
  out_.descriptor = out[0];
  err_.descriptor = err[0];
}

Process::~Process() {
  Signal(SIGKILL);
  if (pid_ > 0) waitpid(pid_, nullptr, 0);
  for (const int descriptor : {out_.descriptor, err_.descriptor}) {
    if (descriptor >= 0) close(descriptor);
  }
}

void Process::Signal(int signal) const {
  if (pid_ > 0) kill(pid_, signal);
}

Outcome Process::Wait() {
  while (out_.descriptor >= 0 || err_.descriptor >= 0) ReadMore();
  int status = 0;
  Checked(waitpid(std::exchange(pid_, -1), &status, 0));
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), out_.text, err_.text};
}

std::string Process::AwaitLine(Pipe& pipe, const std::string& text) {
  while (true) {
    const size_t end = pipe.text.find('\n', pipe.searched);
    if (end != std::string::npos) {
      std::string line = pipe.text.substr(pipe.searched, end - pipe.searched);
      pipe.searched = end + 1;
      if (line.find(text) != std::string::npos) return line;
    } else if (pipe.descriptor >= 0) {
      ReadMore();
    } else {
      return "";
    }
  }
}

void Process::ReadMore() {
  std::array<pollfd, 2> polled = {{{out_.descriptor, POLLIN}, {err_.descriptor, POLLIN}}};
  Checked(poll(polled.data(), polled.size(), -1));
  for (const auto& [pipe, events] :
       {std::pair(&out_, polled[0].revents), std::pair(&err_, polled[1].revents)}) {
    if (events == 0) continue;
    std::array<char, 65'536> buffer{};
    const ssize_t length = Checked(read(pipe->descriptor, buffer.data(), buffer.size()));
    pipe->text.append(buffer.data(), length);
    if (length == 0) close(std::exchange(pipe->descriptor, -1));
  }
}

}  // namespace fabtrack::e2e
