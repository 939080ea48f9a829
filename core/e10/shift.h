// One entry of a plant's shift calendar, which calendar.h uses to divide a report into shifts.

#ifndef FABTRACK_CORE_E10_SHIFT_H_
#define FABTRACK_CORE_E10_SHIFT_H_

#include <cstdint>
#include <string>

namespace fabtrack::e10 {

inline constexpr int kMinutesPerDay = 24 * 60;
inline constexpr uint8_t kEveryDay = 0x7F;

// A shift has no end of its own, but lasts until the next one starts. For example, a night shift
// that starts at 22:00 from Monday to Friday is {"Night", 22 * 60, 0x1F}.
struct Shift {
  std::string name;
  int start_minute = 0;          // After midnight on the plant's wall clock.
  uint8_t weekdays = kEveryDay;  // The days on which it starts, with Monday as the lowest bit.
  bool operator==(const Shift&) const = default;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_SHIFT_H_
