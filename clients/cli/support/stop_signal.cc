#include "clients/cli/support/stop_signal.h"

#include <pthread.h>

#include <csignal>
#include <cstdlib>
#include <mutex>
#include <thread>

namespace fabtrack::cli {

StopSignal::StopSignal() {
  sigemptyset(&signals_);
  sigaddset(&signals_, SIGINT);
  sigaddset(&signals_, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  listener_ = std::thread(&StopSignal::Listen, this);
}

StopSignal::~StopSignal() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  pthread_kill(listener_.native_handle(), SIGINT);
  listener_.join();
}

bool StopSignal::Wait(absl::Duration timeout) {
  std::unique_lock lock(mutex_);
  return on_signal_.wait_for(lock, absl::ToChronoMilliseconds(timeout),
                             [this] { return signalled_; });
}

void StopSignal::Interrupts(Stream* stream) {
  const std::scoped_lock lock(mutex_);
  stream_ = stream;
  if (signalled_ && stream_ != nullptr) stream_->Cancel();
}

void StopSignal::Listen() {
  for (int signal = 0; sigwait(&signals_, &signal) == 0;) {
    const std::scoped_lock lock(mutex_);
    if (closing_) return;
    if (signalled_) std::_Exit(128 + signal);
    signalled_ = true;
    if (stream_ != nullptr) stream_->Cancel();
    on_signal_.notify_all();
  }
}

}  // namespace fabtrack::cli
