// Takes apart a date and time as people and programs write them, without deciding what is unclear.

#ifndef FABTRACK_IMPORT_TIME_SPELLING_H_
#define FABTRACK_IMPORT_TIME_SPELLING_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace fabtrack::importing {

inline constexpr int64_t kMicrosPerSecond = 1'000'000;

struct DateField {
  bool is_month_name() const { return digits == 0; }

  int value = 0;
  int digits = 0;
};

struct TimeSpelling {
  // In the order written.
  std::array<DateField, 3> date;
  // Since midnight; absent for a bare date.
  std::optional<int64_t> clock_micros;
  // East of UTC; absent for a local time.
  std::optional<int64_t> offset_micros;
};

// Nothing unless all of `text` is understood. The clock is checked, the date is not.
std::optional<TimeSpelling> SplitTime(std::string_view text);

// GEM's YYYYMMDDhhmmsscc and YYMMDDhhmmss, and YYYYMMDDhhmmss. The year comes with four digits.
std::optional<TimeSpelling> SplitGemClock(std::string_view text);

// 70 is 1970 and 69 is 2069.
int FullYear(int two_digits);

// The digits after a decimal mark as millionths, cutting off any beyond the sixth.
int64_t Millionths(std::string_view digits);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TIME_SPELLING_H_
