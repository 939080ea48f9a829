// Writes the results of `failures`, `pareto`, `reliability` and `qualify` as rounded tables for
// people. There is one WriteTable for each response of ReliabilityService.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_RELIABILITY_TABLES_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_RELIABILITY_TABLES_H_

#include <ostream>
#include <string>

#include "absl/time/time.h"
#include "fabtrack/v1/reliability.pb.h"

namespace fabtrack::cli {

// Where and how to write a table.
struct Page {
  std::ostream& out;
  bool colour = false;
  absl::TimeZone zone;
  // The unit in which exposure (how long an entity has run) and MTBF are given: "h" or "cycles".
  std::string unit = "h";
};

void WriteTable(const v1::ListFailuresResponse& response, const Page& page);
void WriteTable(const v1::SummarizeDowntimeResponse& response, const Page& page);
void WriteTable(const v1::RankCausesResponse& response, const Page& page);
void WriteTable(const v1::ListAnalysesResponse& response, const Page& page);
void WriteTable(const v1::QualifyResponse& response, const Page& page);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_RELIABILITY_TABLES_H_
