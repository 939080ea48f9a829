#include "tests/clients/gem/support/event_loop.h"

#include <boost/asio/executor_work_guard.hpp>
#include <chrono>
#include <stdexcept>

namespace fabtrack::test {

void EventLoop::RunUntil(const std::function<bool()>& is_done) {
  // Another thread may yet post something, though no socket is waited for.
  const auto work = boost::asio::make_work_guard(io);
  io.restart();
  while (!is_done()) {
    if (io.run_one_for(std::chrono::minutes(1)) == 0) {
      throw std::runtime_error("what the test waits for does not happen");
    }
  }
}

void EventLoop::Settle() {
  do {
    io.restart();
  } while (io.poll() > 0);
}

void EventLoop::Advance(Micros duration) {
  Settle();
  clock.Advance(duration, [this] { Settle(); });
}

}  // namespace fabtrack::test
