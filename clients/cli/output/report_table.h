// Reports for people.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_TABLE_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_TABLE_H_

#include <ostream>

#include "absl/time/time.h"
#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::cli {

// Up to four entities get a column each, with every metric. More get a row each, with the main
// ones.
void WriteReportTable(const v1::ListReportsResponse& response, absl::TimeZone zone,
                      std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_TABLE_H_
