#include "tests/clients/gem/support/manual_clock.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace fabtrack::test {

class ManualClock::ManualTimer : public hsms::Timer {
 public:
  explicit ManualTimer(ManualClock& clock) : clock_(&clock) {}
  ~ManualTimer() override { Take(); }

  void Set(Micros delay, std::function<void()> action) override {
    Take();
    entry_ = clock_->agenda_.emplace(clock_->now_ + std::max<Micros>(delay, 0), this);
    action_ = std::move(action);
  }

  void Cancel() override { Take(); }

  // Switches the timer off, and gives its action.
  std::function<void()> Take() {
    if (entry_) clock_->agenda_.erase(*entry_);
    entry_.reset();
    return std::exchange(action_, nullptr);
  }

 private:
  ManualClock* clock_;
  std::optional<Agenda::iterator> entry_;
  std::function<void()> action_;
};

std::unique_ptr<hsms::Timer> ManualClock::NewTimer() {
  return std::make_unique<ManualTimer>(*this);
}

void ManualClock::Advance(Micros duration, const std::function<void()>& after_each) {
  const Micros end = now_ + duration;
  while (!agenda_.empty() && agenda_.begin()->first <= end) {
    now_ = agenda_.begin()->first;
    const std::function<void()> action = agenda_.begin()->second->Take();
    action();
    after_each();
  }
  now_ = end;
}

}  // namespace fabtrack::test
