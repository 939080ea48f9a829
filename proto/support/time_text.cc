#include "proto/support/time_text.h"

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>

#include "absl/strings/ascii.h"
#include "proto/support/timestamp.h"

namespace fabtrack {
namespace {

std::optional<absl::Time> ParseAny(absl::string_view text,
                                   std::initializer_list<absl::string_view> formats) {
  // Abseil would take "04-03-24" to be in the year 4, and also knows "infinite-future".
  if (text.find_first_not_of("0123456789") != 4) return std::nullopt;
  std::string spelling = absl::AsciiStrToUpper(text);
  constexpr size_t kDateLength = 10;
  if (spelling.size() > kDateLength && spelling[kDateLength] == ' ') spelling[kDateLength] = 'T';
  for (const absl::string_view format : formats) {
    absl::Time time;
    if (absl::ParseTime(format, spelling, &time, nullptr) && IsValid(ToTimestamp(time))) {
      return time;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<absl::Time> ParseRfc3339(absl::string_view text) {
  return ParseAny(text, {"%Y-%m-%dT%H:%M:%E*S %Ez", "%Y-%m-%dT%H:%M %Ez"});
}

std::optional<absl::Time> ParseWallClock(absl::string_view text) {
  return ParseAny(text, {"%Y-%m-%dT%H:%M:%E*S", "%Y-%m-%dT%H:%M", "%Y-%m-%d"});
}

std::optional<absl::Duration> ParseDuration(absl::string_view text) {
  if (text.empty() || !absl::ascii_isdigit(text.front())) return std::nullopt;

  // Abseil's units stop at hours, so a number of days or weeks is read as hours and scaled.
  std::string spelling(text);
  int scale = 1;
  if (text.back() == 'd' || text.back() == 'w') {
    if (text.find_first_not_of("0123456789.") != text.size() - 1) return std::nullopt;
    scale = text.back() == 'd' ? 24 : 7 * 24;
    spelling.back() = 'h';
  }
  absl::Duration duration;
  if (!absl::ParseDuration(spelling, &duration)) return std::nullopt;
  duration *= scale;

  constexpr absl::Duration kLongestInProtobuf = absl::Seconds(315'576'000'000);
  if (duration > kLongestInProtobuf) return std::nullopt;
  return duration;
}

std::string FormatRfc3339(absl::Time time) {
  return absl::FormatTime("%E4Y-%m-%dT%H:%M:%E*SZ", time, absl::UTCTimeZone());
}

}  // namespace fabtrack
