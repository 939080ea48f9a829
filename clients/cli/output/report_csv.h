// Reports as CSV.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_CSV_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_CSV_H_

#include <ostream>

#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::cli {

// One row for each figure of each report: the quantities, the metrics, then the substates' hours.
void WriteReportCsv(const v1::ListReportsResponse& response, std::ostream& out);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_CSV_H_
