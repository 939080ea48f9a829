// Writes Sheets into an xlsx workbook, as `fabtrack report` does.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_WORKBOOK_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_WORKBOOK_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "clients/cli/output/sheet.h"

namespace fabtrack::cli {

// Writes a tab for each of `sheets`, and replaces any file at `path`. Text is stored as text, so no
// cell is ever a formula or a link. Spreadsheets know no zones, so times are local to `zone`.
//
// Returns RESOURCE_EXHAUSTED, before writing anything, if a sheet has over a million rows, and
// FAILED_PRECONDITION if the file cannot be written.
absl::Status WriteWorkbook(const std::string& path, const std::vector<Sheet>& sheets,
                           absl::TimeZone zone);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_WORKBOOK_H_
