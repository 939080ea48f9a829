#include "clients/cli/output/pm_calendar.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/text.h"
#include "core/base/counted.h"
#include "proto/support/enum_name.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

std::string WeekdayAndMinute(const google::protobuf::Timestamp& time, absl::TimeZone zone) {
  return absl::FormatTime("%a %Y-%m-%d %H:%M", ToAbslTime(time), zone);
}

Cell PlannedStateCell(const v1::PlannedPm& pm) {
  const std::string state =
      absl::StrReplaceAll(ShortName(v1::PlannedPm::State_descriptor(), pm.state()), {{"_", " "}});
  return pm.overdue() ? Cell(state + ", overdue", "31") : Cell(state);
}

std::string CountWithShare(int64_t count, bool has_share, double share) {
  return has_share ? absl::StrFormat("%d (%.0f%%)", count, 100 * share) : absl::StrCat(count);
}

std::vector<Cell> ComplianceRow(const std::string& program, const v1::Compliance& each) {
  const bool judged = each.has_early_share();
  const bool timed = each.planned_hours() > 0;
  return {program,
          each.pm_class(),
          CountWithShare(each.early(), judged, each.early_share()),
          CountWithShare(each.in_window(), judged, each.in_window_share()),
          CountWithShare(each.late(), judged, each.late_share()),
          CountWithShare(each.skipped(), judged, each.skipped_share()),
          absl::StrCat(each.overdue_now()),
          timed ? Rounded(each.planned_hours()) : std::string(),
          timed ? Rounded(each.actual_hours()) : std::string()};
}

}  // namespace

void WriteCalendarTable(const v1::ListPlannedPmsResponse& list, absl::TimeZone zone,
                        const Context& context) {
  if (list.pms().empty())
    context.out() << "No PM falls in that time under the plant's pm_programs.\n";
  Table table(
      {{"ID"}, {"Start"}, {"Hours", Align::kRight}, {"Crew"}, {"State"}, {"Due by"}, {"Why then"}});
  for (const v1::PlannedPm& pm : list.pms()) {
    const double hours = absl::ToDoubleHours(ToAbslTime(pm.end()) - ToAbslTime(pm.start()));
    const std::string crew =
        pm.crew().empty() ? "" : absl::StrCat(pm.technicians(), " of ", pm.crew());
    const bool has_begun = pm.state() == v1::PlannedPm::STATE_UNDER_WAY;
    table.AddRow({pm.id(), WeekdayAndMinute(pm.start(), zone), Rounded(hours), crew,
                  PlannedStateCell(pm), has_begun ? "" : WeekdayAndMinute(pm.latest(), zone),
                  pm.reason()});
  }
  table.Write(context.out(), context.colour());
}

void WritePinEffect(const v1::PlannedPm& pm, const v1::PlanChange& change, absl::TimeZone zone,
                    const Context& context) {
  if (pm.id().empty()) {
    context.out() << "Another PM covers it now.\n";
  } else {
    context.out() << Printable(pm.id()) << " starts on " << WeekdayAndMinute(pm.start(), zone)
                  << (pm.overdue() ? ", after its window" : "") << ": " << Printable(pm.reason())
                  << '\n';
  }
  context.out() << absl::StrFormat(
      "Cost of waiting work: %+.2f. Cost of timing: %+.2f. Hours overdue: %+d. It moves %s.\n",
      change.waiting_cost(), change.timing_cost(), change.overdue_hours(),
      Counted(change.moved_pms(), "other PM"));
}

void WriteComplianceTable(const v1::GetComplianceResponse& compliance, const Context& context) {
  if (compliance.classes().empty()) {
    context.out() << "No PM of the plant's pm_programs was done or skipped in that period.\n";
    return;
  }
  Table table({{"Program"},
               {"PM"},
               {"Early", Align::kRight},
               {"In window", Align::kRight},
               {"Late", Align::kRight},
               {"Skipped", Align::kRight},
               {"Overdue now", Align::kRight},
               {"Planned h", Align::kRight},
               {"Actual h", Align::kRight}});
  for (const v1::Compliance& each : compliance.classes()) {
    table.AddRow(ComplianceRow(each.program(), each));
  }
  if (compliance.classes_size() > 1) table.AddRow(ComplianceRow("All", compliance.total()));
  table.Write(context.out(), context.colour());
  if (compliance.total().unjudged() == 0) return;
  context.out() << "\nNot judged, for lack of an earlier PM of the class: "
                << Counted(compliance.total().unjudged(), "PM") << ".\n";
}

void WriteFeedTable(const v1::ListCalendarFeedsResponse& list, absl::TimeZone zone,
                    const Context& context) {
  if (list.feeds().empty()) context.out() << "There is no feed.\n";
  Table table({{"Name"}, {"Next"}, {"Crew"}, {"Entities"}, {"Made"}, {"By"}});
  for (const v1::CalendarFeed& feed : list.feeds()) {
    const v1::CalendarSelection& selection = feed.selection();
    table.AddRow({feed.name(), Elapsed(absl::Seconds(selection.next().seconds())), selection.crew(),
                  absl::StrJoin(selection.entities(), ", "), LocalTime(feed.create_time(), zone),
                  feed.creator()});
  }
  table.Write(context.out(), context.colour());
}

}  // namespace fabtrack::cli
