// Sheets as an xlsx workbook.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_WORKBOOK_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_WORKBOOK_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "clients/cli/output/sheet.h"

namespace fabtrack::cli {

// Text is stored as text, so no cell is ever a formula or a link. Spreadsheets know no zones, so
// times are on the wall clock of `zone`. A sheet may have a million rows.
absl::Status WriteWorkbook(const std::string& path, const std::vector<Sheet>& sheets,
                           absl::TimeZone zone);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_WORKBOOK_H_
