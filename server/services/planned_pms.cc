#include "server/services/planned_pms.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/counted.h"
#include "core/base/text.h"
#include "core/calendar/icalendar.h"
#include "core/calendar/pin.h"
#include "server/scheduler/calendar_keeper.h"
#include "server/services/crews.h"
#include "server/services/entity_filter.h"
#include "server/services/paging.h"
#include "server/wire/calendar.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxShortagesShown = 1'000;
constexpr size_t kMaxExportedPms = 20'000;
constexpr size_t kMaxExportedPmsPerPage = 1'000;
constexpr const char* kCalendarPageName = "calendar";
constexpr const char* kExportName = "PMs";

const maintenance::PmClass& PmClassOf(const CalendarView& view, const calendar::Occurrence& pm) {
  return calendar::ClassOf(*view.situation.entities[pm.entity].program, pm.pm_class);
}

bool IsCrewSelected(const storage::CalendarSelection& selection, const std::string& crew) {
  return selection.crew.empty() || absl::EqualsIgnoreCase(selection.crew, crew);
}

absl::StatusOr<std::vector<const calendar::Occurrence*>> SelectPms(
    const Call& call, const CalendarView& view, const storage::CalendarSelection& selection) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kProjected));
  const EntityFilter filter(*snapshot.catalog, selection.entities);
  const Micros until = view.situation.now + selection.next;
  std::vector<const calendar::Occurrence*> selected;
  for (const calendar::Occurrence& pm : view.plan.occurrences) {
    if (std::min(pm.start, pm.latest) < until &&
        filter.Picks(view.situation.entities[pm.entity].name) &&
        IsCrewSelected(selection, PmClassOf(view, pm).crew)) {
      selected.push_back(&pm);
    }
  }
  return selected;
}

void AddShortagesAndLoads(const CalendarView& view, const storage::CalendarSelection& selection,
                          v1::ListPlannedPmsResponse& response) {
  const std::vector<std::string>& shortages = view.plan.shortages;
  for (size_t i = 0; i < std::min(shortages.size(), kMaxShortagesShown); ++i) {
    response.add_shortages(shortages[i]);
  }
  calendar::Hours hours = view.plan.horizon;
  hours.count =
      hours.Ceil(view.situation.now + std::min(selection.next, maintenance::kLongestHorizon));
  for (const calendar::CrewLoad& load : LoadOfCrews(view.situation, view.plan, hours)) {
    if (!IsCrewSelected(selection, load.crew)) continue;
    v1::CrewLoad& wire = *response.add_crews();
    wire.set_crew(load.crew);
    *wire.mutable_start() = ToTimestamp(hours.origin);
    wire.mutable_technicians()->Add(load.technicians.begin(), load.technicians.end());
    wire.mutable_needed()->Add(load.needed.begin(), load.needed.end());
  }
}

calendar::CalendarEvent CalendarEventOf(const CalendarView& view, const calendar::Occurrence& pm) {
  const std::string& entity = view.situation.entities[pm.entity].name;
  const maintenance::PmClass& pm_class = PmClassOf(view, pm);
  const auto when = [&](Micros time) { return calendar::DayAndTime(time, view.situation.zone); };
  std::string description = absl::StrCat("Why then: ", pm.reason, "\nWindow: ", when(pm.earliest),
                                         " to ", when(pm.latest), "\nID: ", pm.id);
  if (!pm_class.crew.empty()) {
    absl::StrAppend(&description, "\nCrew: ", pm_class.crew, ", ",
                    Counted(pm_class.technicians, "technician"));
  }
  return {.uid = pm.id + "@fabtrack",
          .period = {pm.start, pm.start + pm.duration},
          .summary = absl::StrCat(entity, " ", pm_class.name.empty() ? "PM" : pm_class.name),
          .description = std::move(description),
          .location = entity,
          .confirmed = pm.planned || pm.under_way};
}

std::string WritePmsAsICalendar(const std::string& name, const CalendarView& view,
                                absl::Span<const calendar::Occurrence* const> pms) {
  std::vector<calendar::CalendarEvent> events;
  events.reserve(pms.size());
  for (const calendar::Occurrence* pm : pms) events.push_back(CalendarEventOf(view, *pm));
  return calendar::WriteICalendar(name, events, view.situation.now);
}

void WritePlanChange(const CalendarKeeper::PinOutcome& outcome, v1::PlanChange& change) {
  const calendar::Plan& before = outcome.before;
  const calendar::Plan& after = outcome.after.plan;
  change.set_waiting_cost(after.waiting_cost - before.waiting_cost);
  change.set_timing_cost(after.timing_cost - before.timing_cost);
  change.set_overdue_hours(after.overdue_hours - before.overdue_hours);
  e10::NameMap<Micros> starts;
  for (const calendar::Occurrence& pm : before.occurrences) {
    if (pm.planned && pm.id != outcome.id) starts[pm.id] = pm.start;
  }
  change.set_moved_pms(
      static_cast<int32_t>(absl::c_count_if(after.occurrences, [&](const calendar::Occurrence& pm) {
        const auto found = starts.find(pm.id);
        return found != starts.end() && found->second != pm.start;
      })));
  for (const std::string& shortage : after.shortages) {
    if (std::cmp_equal(change.shortages_size(), kMaxShortagesShown)) break;
    if (!absl::c_linear_search(before.shortages, shortage)) change.add_shortages(shortage);
  }
}

template <typename Response>
absl::Status ChangePin(const Call& call, const CalendarKeeper::PinRequest& request,
                       Response& response) {
  RETURN_IF_ERROR(Demand(!request.id.empty(), "id", "say which PM"));
  ASSIGN_OR_RETURN(const CalendarKeeper::PinOutcome outcome,
                   call.calendar_keeper->Pin(call.caller, request));
  const CalendarView& after = outcome.after;
  if (const auto pm = FindOccurrence(after.situation, after.plan, outcome.id); pm.ok()) {
    ToWire(after.situation, **pm, *response.mutable_pm());
  }
  WritePlanChange(outcome, *response.mutable_change());
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<storage::CalendarSelection> ReadSelection(const Call& call,
                                                         const v1::CalendarSelection& wire) {
  ASSIGN_OR_RETURN(const storage::CalendarSelection selection, FromWire(wire));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  RETURN_IF_ERROR(EntityFilter::CheckKnown(*snapshot.catalog, selection.entities));
  if (selection.crew.empty()) return selection;
  ASSIGN_OR_RETURN(const std::vector<calendar::Crew> crews, ReadCrews(*snapshot.connection));
  for (const calendar::Crew& crew : crews) {
    if (IsCrewSelected(selection, crew.name)) return selection;
  }
  return absl::NotFoundError("selection.crew: the plant has no crew " + Quote(selection.crew));
}

absl::StatusOr<std::string> ICalendarOf(const Call& call, const std::string& name,
                                        const storage::CalendarSelection& selection) {
  ASSIGN_OR_RETURN(const CalendarView view, call.calendar_keeper->Current(selection.next));
  ASSIGN_OR_RETURN(const auto selected, SelectPms(call, view, selection));
  if (selected.size() > kMaxExportedPms) {
    return absl::ResourceExhaustedError(
        absl::StrCat("that selects ", selected.size(), " PMs, and an iCalendar file may have ",
                     kMaxExportedPms, "; take less time, one crew or some entities"));
  }
  return WritePmsAsICalendar(name, view, selected);
}

absl::Status ListPlannedPms(const Call& call, const v1::ListPlannedPmsRequest& request,
                            v1::ListPlannedPmsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  if (!page.token.name.empty() && page.token.name != kCalendarPageName) return BadToken();
  ASSIGN_OR_RETURN(const auto selection, ReadSelection(call, request.selection()));
  ASSIGN_OR_RETURN(const CalendarView view, call.calendar_keeper->Current(selection.next));
  ASSIGN_OR_RETURN(const auto selected, SelectPms(call, view, selection));
  response.set_revision(view.revision);
  *response.mutable_now() = ToTimestamp(view.situation.now);
  if (page.token.name.empty()) AddShortagesAndLoads(view, selection, response);
  size_t bytes = response.ByteSizeLong();
  for (size_t i = page.token.offset; i < selected.size(); ++i) {
    if (std::cmp_equal(response.pms_size(), page.size) ||
        (bytes > kMaxPageBytes && !response.pms().empty())) {
      response.set_next_page_token(PageToken{.name = kCalendarPageName, .offset = i}.Encode());
      break;
    }
    v1::PlannedPm& wire = *response.add_pms();
    ToWire(view.situation, *selected[i], wire);
    bytes += wire.ByteSizeLong();
  }
  return absl::OkStatus();
}

absl::Status ExportCalendar(const Call& call, const v1::ExportCalendarRequest& request,
                            v1::ExportCalendarResponse& response) {
  ASSIGN_OR_RETURN(const auto selection, ReadSelection(call, request.selection()));
  if (request.page_size() == 0 && request.page_token().empty()) {
    ASSIGN_OR_RETURN(*response.mutable_icalendar(), ICalendarOf(call, kExportName, selection));
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request, kMaxExportedPmsPerPage));
  ASSIGN_OR_RETURN(const CalendarView view, call.calendar_keeper->Current(selection.next));
  ASSIGN_OR_RETURN(auto selected, SelectPms(call, view, selection));
  // Pages go by id, so that a PM that moves between them is neither left out nor repeated.
  std::erase_if(selected, [&](const calendar::Occurrence* pm) { return pm->id < page.token.name; });
  std::ranges::sort(selected, {}, &calendar::Occurrence::id);
  const auto pms = absl::MakeConstSpan(selected).subspan(0, page.size);
  response.set_icalendar(WritePmsAsICalendar(kExportName, view, pms));
  if (pms.size() < selected.size()) {
    response.set_next_page_token(PageToken{.name = selected[pms.size()]->id}.Encode());
  }
  return absl::OkStatus();
}

absl::Status PinPm(const Call& call, const v1::PinPmRequest& request, v1::PinPmResponse& response) {
  std::string planner = request.planner().empty() ? call.caller : request.planner();
  if (planner.empty() && request.validate_only()) planner = "a planner";
  RETURN_IF_ERROR(
      Demand(!absl::StripAsciiWhitespace(planner).empty(), "planner", "say who decides"));
  RETURN_IF_ERROR(At("planner", CheckText(planner, e10::kMaxNameBytes)));
  RETURN_IF_ERROR(Demand(request.has_start(), "start", "a time is required"));
  const absl::StatusOr<Micros> start = FromWire(request.start());
  RETURN_IF_ERROR(At("start", start.status()));
  RETURN_IF_ERROR(Demand(*start <= call.tracker->now() + kLongestOutlook, "start",
                         "give a time within 53 weeks"));
  return ChangePin(call, {request.id(), *start, planner, request.validate_only()}, response);
}

absl::Status UnpinPm(const Call& call, const v1::UnpinPmRequest& request,
                     v1::UnpinPmResponse& response) {
  return ChangePin(call, {.id = request.id()}, response);
}

}  // namespace fabtrack::server
