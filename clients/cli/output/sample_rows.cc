#include "clients/cli/output/sample_rows.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "core/base/counted.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

// What a row says of its entity, as in "UDT" or "E116 IDLE, 25 cycles".
std::string SampleRowMeaning(const v1::Event& event) {
  std::vector<std::string> parts;
  if (event.has_state()) parts.push_back(event.state());
  if (event.has_automation()) {
    parts.push_back(absl::StrReplaceAll(v1::Automation::State_Name(event.automation().state()),
                                        {{"STATE_", ""}, {"_", " "}}));
  }
  if (event.has_cycles()) parts.push_back(Counted(event.cycles(), "cycle"));
  return absl::StrJoin(parts, ", ");
}

}  // namespace

void WriteSampleRowsTable(const v1::ImportSummary& summary, const Context& context) {
  absl::TimeZone zone = absl::UTCTimeZone();
  if (!summary.timezone().empty()) absl::LoadTimeZone(summary.timezone(), &zone);
  Table table({{"As understood"},
               {"Entity"},
               {"State"},
               {absl::StrCat("From (", zone.name(), ")")},
               {"To"},
               {"Hours", Align::kRight},
               {"Reason"}});
  for (const v1::SampleRow& row : summary.sample_rows()) {
    const v1::Event& event = row.event();
    std::string end;
    std::string hours;
    if (row.has_end()) {
      end = LocalTime(row.end(), zone);
      hours = Rounded(absl::ToDoubleHours(ToAbslTime(row.end()) - ToAbslTime(event.time())));
    } else if (event.has_state() || event.has_automation()) {
      end = "its next state";
    }
    table.AddRow({row.place(), event.entity(), SampleRowMeaning(event),
                  LocalTime(event.time(), zone), end, hours, event.reason()});
  }
  table.Write(context.out(), context.colour());
}

std::string SampleRowsText(const v1::ImportSummary& summary) {
  return absl::StrJoin(summary.sample_rows(), "; ", [](std::string* out, const v1::SampleRow& row) {
    absl::StrAppend(out, row.place(), " ", row.event().entity(), " ", SampleRowMeaning(row.event()),
                    " from ", UtcTime(row.event().time()));
    if (row.has_end()) absl::StrAppend(out, " to ", UtcTime(row.end()));
  });
}

}  // namespace fabtrack::cli
