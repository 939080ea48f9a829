// Reads and writes times and durations as people type them in files and on the command line. Each
// parser gives nothing if the text is not in its form.

#ifndef FABTRACK_PROTO_SUPPORT_TIME_TEXT_H_
#define FABTRACK_PROTO_SUPPORT_TIME_TEXT_H_

#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "absl/time/time.h"

namespace fabtrack {

// A time with its offset from UTC, such as "2024-03-04T08:00:00+08:00". A space may stand for the
// "T", and the seconds may be left out. The year has four digits.
std::optional<absl::Time> ParseRfc3339(absl::string_view text);

// A date and time with no offset, such as "2024-03-04 08:00", or a date alone for its midnight. The
// result is that clock reading in UTC, so the caller must apply the time zone that was meant.
std::optional<absl::Time> ParseWallClock(absl::string_view text);

// A length of time that is not negative, such as "90s", "1h30m", "1.5d" or "13w". A day is 24
// hours.
std::optional<absl::Duration> ParseDuration(absl::string_view text);

// In UTC, as "2024-03-04T00:00:00Z", with a fraction only if there is one.
std::string FormatRfc3339(absl::Time time);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_TIME_TEXT_H_
