// Turns SIGINT (Ctrl-C) and SIGTERM into a request to stop, so that a long command, such as a watch
// or the wait for a job, can end in good order.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_STOP_SIGNAL_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_STOP_SIGNAL_H_

#include <condition_variable>
#include <csignal>
#include <mutex>
#include <thread>

#include "absl/time/time.h"
#include "clients/cpp/client.h"

namespace fabtrack::cli {

// Blocks the two signals and listens for them on a thread of its own. Construct it before any other
// thread starts, which means before connecting, because threads inherit the signal mask. The
// signals stay blocked after it is destroyed.
//
// A second signal ends the process at once, in case it is stuck on a full pipe. Wait and Interrupts
// are thread-safe.
class StopSignal {
 public:
  StopSignal();
  StopSignal(const StopSignal&) = delete;
  StopSignal& operator=(const StopSignal&) = delete;
  ~StopSignal();

  // Waits at most `timeout` for a signal. Returns true if one has come, during this call or before.
  bool Wait(absl::Duration timeout);

  // Sets the stream to cancel when a signal comes. If one has come already, `stream` is cancelled
  // at once. The stream is not owned: pass null before destroying it.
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
