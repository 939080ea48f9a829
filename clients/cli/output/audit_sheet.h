// The workbook's sheet of amendments and corrections.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_AUDIT_SHEET_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_AUDIT_SHEET_H_

#include <vector>

#include "clients/cli/output/sheet.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {

// Has a row for each, revoked ones too, in the order in which they were made.
Sheet AuditSheet(const std::vector<v1::AuditRecord>& amendments,
                 const v1::ListCorrectionsResponse& corrections);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_AUDIT_SHEET_H_
