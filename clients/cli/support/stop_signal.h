// SIGINT and SIGTERM as a request to stop, for a command that runs until told to.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_STOP_SIGNAL_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_STOP_SIGNAL_H_

#include <condition_variable>
#include <csignal>
#include <mutex>
#include <thread>

#include "absl/time/time.h"
#include "clients/cpp/client.h"

namespace fabtrack::cli {

// Make it before any thread starts, that is, before connecting: threads inherit its signal mask. A
// second signal ends the process at once, in case it is stuck on a full pipe.
class StopSignal {
 public:
  StopSignal();
  StopSignal(const StopSignal&) = delete;
  StopSignal& operator=(const StopSignal&) = delete;
  ~StopSignal();

  // Waits at most `timeout` for a signal, and says whether one has come.
  bool Wait(absl::Duration timeout);

  // Names the stream that a signal cancels, even one that has come already; null for none.
  void Interrupts(Stream* stream);

 private:
  void Listen();

  sigset_t signals_{};
  std::mutex mutex_;
  std::condition_variable on_signal_;
  bool signalled_ = false;
  bool closing_ = false;
  Stream* stream_ = nullptr;
  std::thread listener_;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_STOP_SIGNAL_H_
