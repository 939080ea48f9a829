#include "core/calendar/icalendar.h"

#include <algorithm>
#include <cstddef>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"

namespace fabtrack::calendar {
namespace {

constexpr size_t kMaxLineBytes = 75;

// Text may have no control characters, so all but a line end become spaces.
std::string EscapedText(absl::string_view text) {
  std::string escaped;
  for (const char byte : text) {
    if (byte == '\n') {
      escaped += "\\n";
      continue;
    }
    if (byte == '\\' || byte == ';' || byte == ',') escaped += '\\';
    escaped += absl::ascii_iscntrl(byte) ? ' ' : byte;
  }
  return escaped;
}

std::string UtcStamp(Micros time) {
  return absl::FormatTime("%E4Y%m%dT%H%M%SZ", absl::FromUnixMicros(time), absl::UTCTimeZone());
}

// A long line goes on in the next after a space, and is never broken within a character.
void AddLine(absl::string_view name, absl::string_view value, std::string& out) {
  const std::string line = absl::StrCat(name, ":", value);
  absl::string_view rest = line;
  for (size_t room = kMaxLineBytes; rest.size() > room; room = kMaxLineBytes - 1) {
    size_t length = room;
    while (length > 1 && (static_cast<unsigned char>(rest[length]) & 0xC0U) == 0x80U) --length;
    absl::StrAppend(&out, rest.substr(0, length), "\r\n ");
    rest.remove_prefix(length);
  }
  absl::StrAppend(&out, rest, "\r\n");
}

}  // namespace

std::string WriteICalendar(const std::string& name, const std::vector<CalendarEvent>& events,
                           Micros now) {
  std::string out;
  AddLine("BEGIN", "VCALENDAR", out);
  AddLine("VERSION", "2.0", out);
  AddLine("PRODID", "-//fabtrack//PM calendar//EN", out);
  AddLine("X-WR-CALNAME", EscapedText(name), out);
  AddLine("REFRESH-INTERVAL;VALUE=DURATION", "PT1H", out);
  for (const CalendarEvent& event : events) {
    AddLine("BEGIN", "VEVENT", out);
    AddLine("UID", EscapedText(event.uid), out);
    AddLine("DTSTAMP", UtcStamp(now), out);
    AddLine("DTSTART", UtcStamp(event.period.from), out);
    AddLine("DTEND", UtcStamp(std::max(event.period.to, event.period.from + kSecond)), out);
    AddLine("SUMMARY", EscapedText(event.summary), out);
    AddLine("DESCRIPTION", EscapedText(event.description), out);
    AddLine("LOCATION", EscapedText(event.location), out);
    AddLine("STATUS", event.confirmed ? "CONFIRMED" : "TENTATIVE", out);
    AddLine("END", "VEVENT", out);
  }
  AddLine("END", "VCALENDAR", out);
  return out;
}

}  // namespace fabtrack::calendar
