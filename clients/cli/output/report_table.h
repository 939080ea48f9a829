// Writes the result of `fabtrack metrics`, the E10 figures of entities over a period, as a rounded
// table for people.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_TABLE_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_TABLE_H_

#include <ostream>

#include "absl/time/time.h"
#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::cli {

// Up to four reports get a column each, with every metric. If there are more, or if the period is
// divided into buckets such as weeks, each gets a row with only the main metrics.
void WriteReportTable(const v1::ListReportsResponse& response, absl::TimeZone zone,
                      std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_REPORT_TABLE_H_
