#include "server/scheduler/calendar_records.h"

#include <algorithm>
#include <utility>

#include "storage/keyed_records.h"

namespace fabtrack::server {

absl::Status CalendarRecords::Refresh(storage::Connection& connection) {
  ASSIGN_OR_RETURN(const e10::Revision last, storage::Journal(connection).LastRevision());
  if (last == known_) return absl::OkStatus();
  ASSIGN_OR_RETURN(const auto crews,
                   storage::KeyedRecords<calendar::Crew>(connection).AllLatest(known_));
  ASSIGN_OR_RETURN(const auto forecasts,
                   storage::KeyedRecords<calendar::Forecast>(connection).AllLatest(known_));
  ASSIGN_OR_RETURN(auto series,
                   storage::KeyedRecords<calendar::BookedSeries>(connection).AllLatest(known_));
  known_ = last;
  for (const auto& entry : crews) crews_[entry.content.name] = entry.content;
  for (const auto& entry : forecasts) forecasts_[entry.content.tool_set] = entry.content;
  for (auto& entry : series) bookings_.Put(std::move(entry.content), entry.received);
  return absl::OkStatus();
}

std::vector<calendar::Crew> CalendarRecords::Crews() const {
  std::vector<calendar::Crew> crews;
  for (const auto& [name, crew] : crews_) {
    if (!crew.retired) crews.push_back(crew);
  }
  std::ranges::sort(crews, e10::NameLess, &calendar::Crew::name);
  return crews;
}

calendar::Forecast CalendarRecords::ForecastFor(const std::string& tool_set) const {
  const auto found = forecasts_.find(tool_set);
  return found == forecasts_.end() ? calendar::Forecast() : found->second;
}

}  // namespace fabtrack::server
