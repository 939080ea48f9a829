// The records of the PM calendar: crews, forecasts of demand, planned starts, and feeds.

#ifndef FABTRACK_STORAGE_RECORDS_CALENDAR_H_
#define FABTRACK_STORAGE_RECORDS_CALENDAR_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/calendar/booking.h"
#include "core/calendar/crew.h"
#include "core/calendar/demand.h"
#include "storage/records/keys.h"

namespace fabtrack::storage {

std::string EncodeContent(const calendar::Crew& crew);
absl::Status DecodeContent(absl::string_view bytes, calendar::Crew& crew);
inline std::string KeyOf(const calendar::Crew& crew) { return NameKey(crew.name); }

std::string EncodeContent(const calendar::Forecast& forecast);
absl::Status DecodeContent(absl::string_view bytes, calendar::Forecast& forecast);
inline std::string KeyOf(const calendar::Forecast& forecast) { return NameKey(forecast.tool_set); }

std::string EncodeContent(const calendar::BookedSeries& series);
absl::Status DecodeContent(absl::string_view bytes, calendar::BookedSeries& series);
// No name has a line end in it.
inline std::string KeyOf(const calendar::BookedSeries& series) {
  return NameKey(series.entity + "\n" + series.pm_class);
}

// Which PMs of the calendar to show.
struct CalendarSelection {
  Micros next = 14 * kDay;
  std::vector<std::string> entities;  // Empty for all.
  std::string crew;                   // Empty for all.

  bool operator==(const CalendarSelection&) const = default;
};

// A selection that is served to whoever has its secret.
struct CalendarFeed {
  std::string name;
  std::string secret_hash;  // Empty once the feed is revoked.
  CalendarSelection selection;

  bool operator==(const CalendarFeed&) const = default;
};

std::string EncodeContent(const CalendarFeed& feed);
absl::Status DecodeContent(absl::string_view bytes, CalendarFeed& feed);
inline std::string KeyOf(const CalendarFeed& feed) { return NameKey(feed.name); }

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_CALENDAR_H_
