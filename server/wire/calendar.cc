#include "server/wire/calendar.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxCalendarEntities = 10'000;

absl::Status ReadRequiredTime(const char* field, bool present,
                              const google::protobuf::Timestamp& wire, Micros& time) {
  RETURN_IF_ERROR(Demand(present, field, "a time is required"));
  const absl::StatusOr<Micros> read = FromWire(wire);
  if (read.ok()) time = *read;
  return At(field, read.status());
}

absl::Status ReadCrewException(const v1::CrewException& wire,
                               calendar::Crew::Exception& exception) {
  exception.technicians = wire.technicians();
  RETURN_IF_ERROR(ReadRequiredTime("from", wire.has_from(), wire.from(), exception.period.from));
  return ReadRequiredTime("to", wire.has_to(), wire.to(), exception.period.to);
}

absl::Status ReadPlantCrew(const v1::Crew& wire, calendar::Crew& crew) {
  crew = {.name = wire.name(), .retired = wire.retired()};
  if (crew.retired) return Validate(crew);
  crew.technicians = wire.technicians();
  for (const auto& shift : wire.shifts()) crew.by_shift[shift.first] = shift.second;
  for (int i = 0; i < wire.exceptions_size(); ++i) {
    RETURN_IF_ERROR(Within(absl::StrCat("exceptions[", i, "]"),
                           ReadCrewException(wire.exceptions(i), crew.exceptions.emplace_back())));
  }
  return Validate(crew);
}

v1::PlannedPm::State StateOfPlannedPm(const calendar::Series& series,
                                      const calendar::Occurrence& pm) {
  if (pm.under_way) return v1::PlannedPm::STATE_UNDER_WAY;
  if (pm.pinned()) return v1::PlannedPm::STATE_PINNED;
  if (pm.is_next && series.accepted) return v1::PlannedPm::STATE_ACCEPTED;
  return pm.planned ? v1::PlannedPm::STATE_PLANNED : v1::PlannedPm::STATE_EXPECTED;
}

}  // namespace

absl::StatusOr<std::vector<calendar::Crew>> FromWire(const Repeated<v1::Crew>& wire) {
  RETURN_IF_ERROR(CheckCount("crews", wire.size(), calendar::kMaxCrews));
  std::vector<calendar::Crew> crews(wire.size());
  e10::NameMap<int> names;
  for (int i = 0; i < wire.size(); ++i) {
    const std::string path = absl::StrCat("crews[", i, "]");
    RETURN_IF_ERROR(Within(path, ReadPlantCrew(wire[i], crews[i])));
    RETURN_IF_ERROR(
        Demand(names.emplace(wire[i].name(), i).second, path + ".name", "is given twice"));
  }
  return crews;
}

absl::StatusOr<calendar::Forecast> FromWire(const v1::DemandForecast& wire) {
  calendar::Forecast forecast = {.tool_set = wire.tool_set()};
  forecast.demand.assign(wire.demand().begin(), wire.demand().end());
  if (!forecast.demand.empty()) {
    RETURN_IF_ERROR(ReadRequiredTime("start", wire.has_start(), wire.start(), forecast.start));
  }
  ReadLength(wire.has_step(), wire.step(), forecast.step);
  ReadLength(wire.has_work_per_wip(), wire.work_per_wip(), forecast.work_per_wip);
  RETURN_IF_ERROR(Validate(forecast));
  return forecast;
}

absl::StatusOr<storage::CalendarSelection> FromWire(const v1::CalendarSelection& wire) {
  storage::CalendarSelection selection = {.crew = wire.crew()};
  ReadLength(wire.has_next(), wire.next(), selection.next);
  RETURN_IF_ERROR(Demand(selection.next > 0 && selection.next <= kLongestOutlook, "selection.next",
                         "give a time above 0, of at most 53 weeks"));
  RETURN_IF_ERROR(CheckCount("selection.entities", wire.entities_size(), kMaxCalendarEntities));
  selection.entities.assign(wire.entities().begin(), wire.entities().end());
  return selection;
}

void ToWire(const calendar::Crew& crew, v1::Crew& wire) {
  wire.set_name(crew.name);
  wire.set_technicians(crew.technicians);
  for (const auto& [shift, count] : crew.by_shift) (*wire.mutable_shifts())[shift] = count;
  for (const calendar::Crew::Exception& exception : crew.exceptions) {
    v1::CrewException& added = *wire.add_exceptions();
    *added.mutable_from() = ToTimestamp(exception.period.from);
    *added.mutable_to() = ToTimestamp(exception.period.to);
    added.set_technicians(exception.technicians);
  }
}

void ToWire(const calendar::Forecast& forecast, v1::DemandForecast& wire) {
  wire.set_tool_set(forecast.tool_set);
  if (!forecast.demand.empty()) *wire.mutable_start() = ToTimestamp(forecast.start);
  *wire.mutable_step() = ToDuration(forecast.step);
  wire.mutable_demand()->Add(forecast.demand.begin(), forecast.demand.end());
  *wire.mutable_work_per_wip() = ToDuration(forecast.work_per_wip);
}

void ToWire(const storage::CalendarSelection& selection, v1::CalendarSelection& wire) {
  *wire.mutable_next() = ToDuration(selection.next);
  wire.mutable_entities()->Add(selection.entities.begin(), selection.entities.end());
  wire.set_crew(selection.crew);
}

void ToWire(const calendar::Situation& situation, const calendar::Occurrence& pm,
            v1::PlannedPm& wire) {
  const calendar::CoveredEntity& entity = situation.entities[pm.entity];
  const calendar::Series& series = entity.series[pm.pm_class];
  const maintenance::PmClass& pm_class = calendar::ClassOf(*entity.program, pm.pm_class);
  wire.set_id(pm.id);
  wire.set_entity(entity.name);
  wire.set_pm_class(pm_class.name);
  wire.set_program(entity.program->name);
  wire.set_state(StateOfPlannedPm(series, pm));
  *wire.mutable_start() = ToTimestamp(pm.start);
  *wire.mutable_end() = ToTimestamp(pm.start + pm.duration);
  *wire.mutable_earliest() = ToTimestamp(pm.earliest);
  *wire.mutable_due() = ToTimestamp(pm.due);
  *wire.mutable_latest() = ToTimestamp(pm.latest);
  wire.set_overdue(pm.latest < (pm.under_way ? pm.start : std::max(pm.start, situation.now)));
  wire.set_crew(pm_class.crew);
  wire.set_technicians(pm_class.technicians);
  wire.set_reason(pm.reason);
  if (pm.is_next && series.recommendation != 0) wire.set_recommendation(series.recommendation);
  wire.set_scheduled(calendar::IsScheduled(*entity.program));
}

void ToWire(const calendar::Compliance& counts, v1::Compliance& wire) {
  wire.set_early(counts.early);
  wire.set_in_window(counts.in_window);
  wire.set_late(counts.late);
  wire.set_skipped(counts.skipped);
  wire.set_unjudged(counts.unjudged);
  wire.set_planned_hours(ToHours(counts.planned));
  wire.set_actual_hours(ToHours(counts.actual));
  if (counts.judged() == 0) return;
  const auto share = [&](int64_t count) { return static_cast<double>(count) / counts.judged(); };
  wire.set_early_share(share(counts.early));
  wire.set_in_window_share(share(counts.in_window));
  wire.set_late_share(share(counts.late));
  wire.set_skipped_share(share(counts.skipped));
}

}  // namespace fabtrack::server
