#include "clients/cli/output/states.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "clients/cli/output/times.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {

std::string StateName(v1::BasicState state) {
  if (state == v1::BASIC_STATE_UNSPECIFIED) return "UNTRACKED";
  return std::string(absl::StripPrefix(v1::BasicState_Name(state), "BASIC_STATE_"));
}

Style StateStyle(v1::BasicState state) {
  switch (state) {
    case v1::BASIC_STATE_PRD:
      return "32";  // Green.
    case v1::BASIC_STATE_SBY:
      return "33";  // Yellow.
    case v1::BASIC_STATE_ENG:
      return "94";  // Blue.
    case v1::BASIC_STATE_SDT:
      return "38;5;217";  // Light red.
    case v1::BASIC_STATE_UDT:
      return "1;31";  // Red.
    case v1::BASIC_STATE_NST:
      return "90";  // Grey.
    default:
      return "";
  }
}

Cell StateCell(const v1::StateInterval& stay) {
  if (stay.state() == v1::BASIC_STATE_UNSPECIFIED) return "untracked";
  return {absl::StrCat(StateName(stay.state()), " ", stay.code()), StateStyle(stay.state())};
}

std::string Details(const v1::StateInterval& stay) {
  std::vector<std::string> parts;
  if (!stay.substate().empty()) parts.push_back(stay.substate());
  if (!stay.reason().empty()) parts.push_back(absl::StrCat("\"", stay.reason(), "\""));
  if (!stay.cause().empty()) parts.push_back("caused by " + absl::StrJoin(stay.cause(), ", "));
  return absl::StrJoin(parts, "; ");
}

std::vector<CsvCell> StayCsvHeader() {
  return {"entity", "start", "end", "state", "code", "reason", "cause"};
}

std::vector<CsvCell> StayCsvRow(const v1::StateInterval& stay) {
  return {stay.entity(),
          UtcTime(stay.start(), stay.has_start()),
          UtcTime(stay.end(), stay.has_end()),
          StateName(stay.state()),
          stay.code(),
          stay.reason(),
          absl::StrJoin(stay.cause(), ";")};
}

void WriteStatusTable(const google::protobuf::RepeatedPtrField<v1::EntityStatus>& statuses,
                      absl::Time now, absl::TimeZone zone, std::ostream& out, bool colour) {
  Table table({{"Entity"},
               {"State"},
               {absl::StrCat("Since (", zone.name(), ")")},
               {"For", Align::kRight},
               {"Last heard", Align::kRight},
               {"Details"}});
  for (const v1::EntityStatus& status : statuses) {
    const bool tracked = status.has_state_since();
    std::string details = Details(status.current());
    if (status.has_retire_time()) {
      absl::StrAppend(&details, details.empty() ? "" : "; ", "retired from ",
                      LocalTime(status.retire_time(), zone));
    }
    table.AddRow({status.entity(), StateCell(status.current()),
                  tracked ? LocalTime(status.state_since(), zone) : "",
                  tracked ? Elapsed(now - ToAbslTime(status.state_since())) : "",
                  status.has_last_heard() ? Elapsed(now - ToAbslTime(status.last_heard())) + " ago"
                                          : "never",
                  details});
  }
  table.Write(out, colour);
}

}  // namespace fabtrack::cli
