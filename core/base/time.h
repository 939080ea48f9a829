// Instants, durations and periods. All are whole microseconds, so sums of time are exact.

#ifndef FABTRACK_CORE_BASE_TIME_H_
#define FABTRACK_CORE_BASE_TIME_H_

#include <cstdint>

namespace fabtrack {

// An instant as microseconds since 1970 in UTC, or a duration in microseconds.
using Micros = int64_t;

inline constexpr Micros kSecond = 1'000'000;
inline constexpr Micros kMinute = 60 * kSecond;
inline constexpr Micros kHour = 60 * kMinute;
inline constexpr Micros kDay = 24 * kHour;

// Stand-ins for "never" or "not ended yet", and for "since always". They lie beyond every real
// instant, yet near enough that their difference does not overflow.
inline constexpr Micros kEndOfTime = Micros{1} << 61;
inline constexpr Micros kBeginningOfTime = -kEndOfTime;

// Whether `instant` is an actual time, and not kBeginningOfTime or kEndOfTime.
constexpr bool IsReal(Micros instant) { return instant > kBeginningOfTime && instant < kEndOfTime; }

constexpr double ToHours(Micros duration) { return static_cast<double>(duration) / kHour; }

// The instants from `from` up to but not including `to`.
struct Period {
  Micros from = 0;
  Micros to = 0;

  bool empty() const { return to <= from; }
  bool operator==(const Period&) const = default;
};

}  // namespace fabtrack

#endif  // FABTRACK_CORE_BASE_TIME_H_
