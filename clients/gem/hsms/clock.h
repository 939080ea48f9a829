// The time and the timers of a link and of whatever uses it. Tests put in a clock that they move by
// hand. A clock and its timers belong to the one thread that runs their io_context.

#ifndef FABTRACK_CLIENTS_GEM_HSMS_CLOCK_H_
#define FABTRACK_CLIENTS_GEM_HSMS_CLOCK_H_

#include <functional>
#include <memory>

#include "core/base/time.h"

namespace boost::asio {
class io_context;  // NOLINT(readability-identifier-naming): Asio names it.
}  // namespace boost::asio

namespace fabtrack::hsms {

// Once a timer is cancelled, set again or destroyed, its earlier action is never called. So an
// action may refer to the timer's owner. It may also set or destroy its own timer.
class Timer {
 public:
  virtual ~Timer() = default;

  // Calls `action` once, after `delay`, and never from within this call.
  virtual void Set(Micros delay, std::function<void()> action) = 0;
  virtual void Cancel() = 0;
};

class Clock {
 public:
  virtual ~Clock() = default;

  // The time of day, which may jump. Timers are not affected by that.
  virtual Micros Now() const = 0;

  // The clock must outlive the timer.
  virtual std::unique_ptr<Timer> NewTimer() = 0;
};

// The machine's clock, whose timers run on `io`.
class SystemClock : public Clock {
 public:
  explicit SystemClock(boost::asio::io_context& io) : io_(&io) {}

  Micros Now() const override;
  std::unique_ptr<Timer> NewTimer() override;

 private:
  boost::asio::io_context* io_;
};

}  // namespace fabtrack::hsms

#endif  // FABTRACK_CLIENTS_GEM_HSMS_CLOCK_H_
