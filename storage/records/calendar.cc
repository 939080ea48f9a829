#include "storage/records/calendar.h"

#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"

namespace fabtrack::storage {

std::string EncodeContent(const calendar::Crew& crew) {
  journal::Crew message;
  message.set_name(crew.name);
  message.set_retired(crew.retired);
  message.set_technicians(crew.technicians);
  for (const auto& [name, technicians] : crew.by_shift) {
    journal::Crew::Shift& added = *message.add_shifts();
    added.set_name(name);
    added.set_technicians(technicians);
  }
  for (const calendar::Crew::Exception& exception : crew.exceptions) {
    journal::Crew::Exception& added = *message.add_exceptions();
    added.set_from_us(exception.period.from);
    added.set_to_us(exception.period.to);
    added.set_technicians(exception.technicians);
  }
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, calendar::Crew& crew) {
  FieldReader in;
  const auto message = in.Parse<journal::Crew>(bytes);
  crew = {message.name(), message.retired(), message.technicians()};
  for (const journal::Crew::Shift& shift : message.shifts()) {
    crew.by_shift[shift.name()] = shift.technicians();
  }
  for (const journal::Crew::Exception& each : message.exceptions()) {
    crew.exceptions.push_back(
        {{in.Time(each.from_us()), in.Time(each.to_us())}, each.technicians()});
  }
  return in.status();
}

std::string EncodeContent(const calendar::Forecast& forecast) {
  journal::Forecast message;
  message.set_tool_set(forecast.tool_set);
  message.set_start_us(forecast.start);
  message.set_step_us(forecast.step);
  message.mutable_demand()->Add(forecast.demand.begin(), forecast.demand.end());
  message.set_work_per_wip_us(forecast.work_per_wip);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, calendar::Forecast& forecast) {
  FieldReader in;
  const auto message = in.Parse<journal::Forecast>(bytes);
  in.Require(message.step_us() > 0 && message.step_us() <= 366 * kDay);
  forecast = {.tool_set = message.tool_set(),
              .start = in.Time(message.start_us()),
              .step = message.step_us(),
              .work_per_wip = in.Time(message.work_per_wip_us())};
  for (const double demand : message.demand()) forecast.demand.push_back(in.Finite(demand));
  return in.status();
}

std::string EncodeContent(const calendar::BookedSeries& series) {
  journal::BookedSeries message;
  message.set_entity(series.entity);
  message.set_pm_class(series.pm_class);
  message.set_since_us(series.since);
  message.set_next_number(series.next_number);
  for (const calendar::Booking& booking : series.bookings) {
    journal::BookedSeries::Booking& added = *message.add_bookings();
    added.set_number(booking.number);
    added.set_start_us(booking.start);
    added.set_pinned_by(booking.pinned_by);
  }
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, calendar::BookedSeries& series) {
  FieldReader in;
  const auto message = in.Parse<journal::BookedSeries>(bytes);
  series = {message.entity(), message.pm_class(), in.Time(message.since_us()),
            message.next_number()};
  for (const journal::BookedSeries::Booking& each : message.bookings()) {
    series.bookings.push_back({each.number(), in.Time(each.start_us()), each.pinned_by()});
  }
  return in.status();
}

std::string EncodeContent(const CalendarFeed& feed) {
  const CalendarSelection& selection = feed.selection;
  journal::CalendarFeed message;
  message.set_name(feed.name);
  message.set_secret_hash(feed.secret_hash);
  message.set_next_us(selection.next);
  message.mutable_entities()->Add(selection.entities.begin(), selection.entities.end());
  message.set_crew(selection.crew);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, CalendarFeed& feed) {
  FieldReader in;
  const auto message = in.Parse<journal::CalendarFeed>(bytes);
  feed = {message.name(),
          message.secret_hash(),
          {in.Time(message.next_us()), TextsOf(message.entities()), message.crew()}};
  return in.status();
}

}  // namespace fabtrack::storage
