// Splits a date and time, as people and programs write them, into numbers. It does not decide what
// the text leaves unclear: "3/4/2024 1:30 PM" gives the date fields 3, 4 and 2024, the clock 13:30
// and no offset. TimeParser then chooses the day, the month and the zone.

#ifndef FABTRACK_IMPORT_TIME_SPELLING_H_
#define FABTRACK_IMPORT_TIME_SPELLING_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace fabtrack::importing {

inline constexpr int64_t kMicrosPerSecond = 1'000'000;
inline constexpr int64_t kMicrosPerMinute = 60 * kMicrosPerSecond;
inline constexpr int64_t kMicrosPerHour = 60 * kMicrosPerMinute;
inline constexpr int64_t kMicrosPerDay = 24 * kMicrosPerHour;

// A year, a month or a day.
struct DateField {
  bool is_month_name() const { return digits == 0; }

  int value = 0;
  // How many digits were written; 0 for a month given by name, whose `value` is from 1 to 12.
  int digits = 0;
};

struct TimeSpelling {
  // The year, the month and the day, in whatever order they were written.
  std::array<DateField, 3> date;
  // The time of day, counted from midnight. Absent if only a date was written.
  std::optional<int64_t> clock_micros;
  // The offset from UTC, positive to the east. Absent if none was written, as in a local time.
  std::optional<int64_t> offset_micros;
};

// Returns nullopt unless all of `text` is understood. The time of day is checked, but the date is
// not, so "2024-02-31" passes.
std::optional<TimeSpelling> SplitTime(std::string_view text);

// Reads a time of day up to 24:00 that has no date and no offset, such as "1:30 PM", as the
// microseconds since midnight. Returns nullopt for any other text.
std::optional<int64_t> SplitClock(std::string_view text);

// Splits the all-digit times of GEM equipment, YYYYMMDDhhmmsscc (cc is hundredths of a second) and
// YYMMDDhhmmss, and also YYYYMMDDhhmmss. The result always has a four-digit year. Returns nullopt
// for any other text.
std::optional<TimeSpelling> SplitGemClock(std::string_view text);

// Expands a two-digit year into the range 1970 to 2069: 70 is 1970, and 69 is 2069.
int FullYear(int two_digits);

// Reads the digits after a decimal mark as millionths, so "25" gives 250000. Digits beyond the
// sixth are cut off.
int64_t Millionths(std::string_view digits);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TIME_SPELLING_H_
