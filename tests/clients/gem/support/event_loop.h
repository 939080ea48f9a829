// Runs links and tools on loopback sockets in the test's own thread, by a manual clock.

#ifndef FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_EVENT_LOOP_H_
#define FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_EVENT_LOOP_H_

#include <functional>

#include "clients/gem/hsms/tcp.h"
#include "core/base/time.h"
#include "tests/clients/gem/support/manual_clock.h"

namespace fabtrack::test {

// Declare it before whatever uses it.
struct EventLoop {
  // Handles what arrives until `is_done` holds. It throws if nothing at all happens for a minute.
  void RunUntil(const std::function<bool()>& is_done);

  // Handles all that is ready. Loopback delivers at once as a rule, so this settles an exchange,
  // but use RunUntil for what must happen.
  void Settle();

  // Moves the clock, and settles before it and after each timer.
  void Advance(Micros duration);

  boost::asio::io_context io;
  ManualClock clock;
};

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_EVENT_LOOP_H_
