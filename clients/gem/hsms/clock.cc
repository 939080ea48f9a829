#include "clients/gem/hsms/clock.h"
// clang-format off
#include <utility>  // Asio 1.74 needs it, and does not include it.
// clang-format on

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>
#include <chrono>

#include "absl/time/clock.h"
#include "absl/time/time.h"

namespace fabtrack::hsms {
namespace {

// Asio counts nanoseconds, which a delay of some centuries would overflow.
constexpr Micros kLongestDelay = 36'500 * kDay;

class SystemTimer : public Timer {
 public:
  explicit SystemTimer(boost::asio::io_context& io) : timer_(io) {}

  void Set(Micros delay, std::function<void()> action) override {
    action_ = std::make_shared<std::function<void()>>(std::move(action));
    timer_.expires_after(std::chrono::microseconds(std::min(delay, kLongestDelay)));
    // Asio cannot cancel a wait that has just expired, so what counts is that the action is held.
    timer_.async_wait([held = std::weak_ptr(action_)](const boost::system::error_code&) {
      if (const auto due = held.lock()) (*due)();
    });
  }

  void Cancel() override {
    action_.reset();
    timer_.cancel();
  }

 private:
  boost::asio::steady_timer timer_;
  std::shared_ptr<std::function<void()>> action_;
};

}  // namespace

Micros SystemClock::Now() const { return absl::ToUnixMicros(absl::Now()); }

std::unique_ptr<Timer> SystemClock::NewTimer() { return std::make_unique<SystemTimer>(*io_); }

}  // namespace fabtrack::hsms
