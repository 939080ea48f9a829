// A clock that stands still until a test moves it.

#ifndef FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_MANUAL_CLOCK_H_
#define FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_MANUAL_CLOCK_H_

#include <functional>
#include <map>
#include <memory>

#include "clients/gem/hsms/clock.h"
#include "core/base/time.h"

namespace fabtrack::test {

class ManualClock : public hsms::Clock {
 public:
  // 2024-03-04T00:00Z.
  static constexpr Micros kStart = 1'709'510'400 * kSecond;

  Micros Now() const override { return now_; }
  std::unique_ptr<hsms::Timer> NewTimer() override;

  // Calls the actions that fall due, in order and each at its time. It calls `after_each` after
  // each of them. Even a timer with no delay waits for this.
  void Advance(Micros duration, const std::function<void()>& after_each = [] {});

 private:
  class ManualTimer;
  using Agenda = std::multimap<Micros, ManualTimer*>;

  Micros now_ = kStart;
  Agenda agenda_;
};

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_MANUAL_CLOCK_H_
