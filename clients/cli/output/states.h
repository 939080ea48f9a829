// Formats E10 states for `status`, `history`, `watch` and other commands. A stay
// (v1::StateInterval) is a stretch of time that one entity spent in one state.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_STATES_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_STATES_H_

#include <ostream>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/table.h"
#include "fabtrack/v1/common.pb.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {

// Returns the state's three letters, such as "PRD", or "UNTRACKED" if it is unspecified.
std::string StateName(v1::BasicState state);

// The state's colour in SEMI E10.
Style StateStyle(v1::BasicState state);

// The state and its code, as "UDT 5300", in the state's colour.
Cell StateCell(const v1::StateInterval& stay);

// Returns whichever of its substate, reason and cause a stay has, joined by "; ".
std::string Details(const v1::StateInterval& stay);

// The columns that describe a stay in CSV, and a stay's cells under them.
std::vector<CsvCell> StayCsvHeader();
std::vector<CsvCell> StayCsvRow(const v1::StateInterval& stay);

// Writes a line for each entity: its state, since when, and when it was last heard from. Lengths of
// time are measured up to `now`, which should be by the daemon's clock.
void WriteStatusTable(const google::protobuf::RepeatedPtrField<v1::EntityStatus>& statuses,
                      absl::Time now, absl::TimeZone zone, std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_STATES_H_
