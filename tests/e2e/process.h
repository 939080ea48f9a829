// A child process under a test's control.

#ifndef FABTRACK_TESTS_E2E_PROCESS_H_
#define FABTRACK_TESTS_E2E_PROCESS_H_

#include <sys/types.h>

#include <string>
#include <vector>

namespace fabtrack::e2e {

struct Outcome {
  int exit_code = -1;  // 128 plus the signal's number if one killed it.
  std::string out;
  std::string err;
};

// Waiting blocks on the child's pipes, never on a clock; CTest's timeout catches a child that
// hangs. The child is killed with the object, or with the test if that crashes.
class Process {
 public:
  // `command` is a program's path and its arguments. `input` is the whole of its standard input.
  explicit Process(std::vector<std::string> command, const std::string& input = "");
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  // Wait for a whole line that contains `text`, after the line found last, and give it. They give
  // an empty string if the child ends first.
  std::string AwaitOutLine(const std::string& text) { return AwaitLine(out_, text); }
  std::string AwaitErrLine(const std::string& text) { return AwaitLine(err_, text); }

  pid_t pid() const { return pid_; }
  void Signal(int signal) const;

  // Waits for the child to end. Call it once.
  Outcome Wait();

 private:
  struct Pipe {
    int descriptor = -1;  // -1 once it is read to its end.
    std::string text;
    size_t searched = 0;
  };

  std::string AwaitLine(Pipe& pipe, const std::string& text);
  // Waits until either pipe has something, and reads that.
  void ReadMore();

  pid_t pid_ = -1;
  Pipe out_;
  Pipe err_;
};

}  // namespace fabtrack::e2e

#endif  // FABTRACK_TESTS_E2E_PROCESS_H_
