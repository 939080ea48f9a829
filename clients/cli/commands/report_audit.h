// What lets a reader of a workbook defend its figures: the amendments and corrections that touch
// its period, and the command that makes the same workbook again.

#ifndef FABTRACK_CLIENTS_CLI_COMMANDS_REPORT_AUDIT_H_
#define FABTRACK_CLIENTS_CLI_COMMANDS_REPORT_AUDIT_H_

#include <vector>

#include "absl/status/status.h"
#include "clients/cli/output/sheet.h"
#include "clients/cli/support/command.h"
#include "clients/cli/support/report_options.h"
#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::cli {

// Appends the sheet "Amendments" to `sheets`, and adds two rows to the first of them, which must
// have two columns. `whole` is the one report on the inquiry's entities and period.
absl::Status AddAudit(const Arguments& arguments, const Inquiry& inquiry,
                      const v1::ListReportsResponse& whole, std::vector<Sheet>& sheets);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_COMMANDS_REPORT_AUDIT_H_
