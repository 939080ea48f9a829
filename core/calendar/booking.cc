#include "core/calendar/booking.h"

#include <algorithm>
#include <utility>

namespace fabtrack::calendar {

int64_t Bookings::Stored::ShiftFor(const BookedSeries& present) const {
  // A PM that is reported late may have begun before the bookings were made, and a little before
  // its own.
  constexpr Micros kNearBooking = 12 * kHour;
  const Micros first = series.bookings.empty() ? made : series.bookings.front().start;
  const bool is_done =
      present.since > series.since && present.since >= std::min(made, first - kNearBooking);
  const int64_t more_pms = present.next_number - series.next_number;
  return is_done ? std::min<int64_t>(0, more_pms) : more_pms;
}

void Bookings::Put(BookedSeries series, Micros now) {
  Stored& place = by_entity_[series.entity][series.pm_class];
  place = {std::move(series), now};
}

BookedSeries Bookings::Of(const std::string& first_name, const maintenance::Standing& standing,
                          size_t pm_class) const {
  const maintenance::Ledger& ledger = *standing.ledger;
  BookedSeries series = {.entity = first_name};
  std::vector<std::string> names;
  if (standing.program->pm_classes.empty()) {
    series.since = ledger.last_ending();
    series.next_number = ledger.endings() + 1;
  } else {
    series.pm_class = standing.program->pm_classes[pm_class].name;
    series.since = ledger.stints()[pm_class].since;
    series.next_number = ledger.RestartsOf(pm_class) + 1;
    names = standing.program->pm_classes[pm_class].was;
  }
  const auto entity = by_entity_.find(first_name);
  if (entity == by_entity_.end()) return series;
  names.insert(names.begin(), series.pm_class);
  for (const std::string& name : names) {
    const auto found = entity->second.find(name);
    if (found == entity->second.end()) continue;
    const int64_t shift = found->second.ShiftFor(series);
    for (Booking booking : found->second.series.bookings) {
      booking.number += shift;
      if (booking.number >= series.next_number) series.bookings.push_back(std::move(booking));
    }
    break;
  }
  return series;
}

std::vector<maintenance::PlannedStart> Bookings::NextStarts(
    const std::string& first_name, const maintenance::Standing& standing) const {
  std::vector<maintenance::PlannedStart> starts;
  if (standing.program->release.rule != maintenance::ReleaseRule::kScheduled) return starts;
  for (size_t i = 0; i < std::max<size_t>(1, standing.program->pm_classes.size()); ++i) {
    const BookedSeries series = Of(first_name, standing, i);
    maintenance::PlannedStart& start = starts.emplace_back();
    if (series.bookings.empty() || series.bookings.front().number != series.next_number) continue;
    start = {series.bookings.front().start, !series.bookings.front().pinned_by.empty()};
  }
  return starts;
}

}  // namespace fabtrack::calendar
