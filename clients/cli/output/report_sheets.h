// Turns reports into unrounded rows, for CSV or a workbook. A report covers one entity over one
// period. Its figures are quantities, which are sums and counts such as productive hours, and the
// E10 metrics worked out from them, such as MTBF.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_SHEETS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_SHEETS_H_

#include <ostream>

#include "clients/cli/output/sheet.h"
#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::cli {

// One row for each figure of each report: the quantities, the metrics, then the substates' hours.
void WriteReportCsv(const v1::ListReportsResponse& response, std::ostream& out);

// Returns the rows that WriteReportCsv writes, as a sheet named "Metrics".
Sheet FigureSheet(const v1::ListReportsResponse& response);

// Returns a row for each report and a column for each metric and quantity, which suits a chart. It
// is meant for a period divided into buckets, such as weeks, with a report for each.
Sheet BucketSheet(const v1::ListReportsResponse& response);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_SHEETS_H_
