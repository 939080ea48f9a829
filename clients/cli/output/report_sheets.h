// Reports as rows.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_SHEETS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_SHEETS_H_

#include <ostream>

#include "clients/cli/output/sheet.h"
#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::cli {

// One row for each figure of each report: the quantities, the metrics, then the substates' hours.
void WriteReportCsv(const v1::ListReportsResponse& response, std::ostream& out);

// The same rows.
Sheet FigureSheet(const v1::ListReportsResponse& response);

// One row for each report, and a column for each metric and quantity, which suits a chart.
Sheet BucketSheet(const v1::ListReportsResponse& response);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_SHEETS_H_
