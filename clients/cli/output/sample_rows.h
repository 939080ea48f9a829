// Shows the rows that the dry run of an import picked, as they were understood.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_SAMPLE_ROWS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_SAMPLE_ROWS_H_

#include <string>

#include "clients/cli/support/context.h"
#include "fabtrack/v1/import_map.pb.h"

namespace fabtrack::cli {

// Writes a table of the rows, or nothing if there are none. Times are in the zone in which the
// files were read, so that they can be compared with the cells, or else in UTC.
void WriteSampleRowsTable(const v1::ImportSummary& summary, const Context& context);

// The same rows for one cell of CSV, joined with "; ". Each is as in
// "stops.csv:2 PRESS1 UDT from 2025-06-02T08:00:00Z to 2025-06-02T08:30:00Z".
std::string SampleRowsText(const v1::ImportSummary& summary);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_SAMPLE_ROWS_H_
