#include "core/calendar/booking.h"

#include <algorithm>
#include <utility>

namespace fabtrack::calendar {

void Bookings::Put(BookedSeries series) {
  BookedSeries& place = by_entity_[series.entity][series.pm_class];
  place = std::move(series);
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
    const BookedSeries& stored = found->second;
    const int64_t shift =
        stored.since == series.since ? series.next_number - stored.next_number : 0;
    for (Booking booking : stored.bookings) {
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
