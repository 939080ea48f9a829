// The results of ReliabilityService for people.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_RELIABILITY_TABLES_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_RELIABILITY_TABLES_H_

#include <ostream>
#include <string>

#include "absl/time/time.h"
#include "fabtrack/v1/reliability.pb.h"

namespace fabtrack::cli {

struct Page {
  std::ostream& out;
  bool colour = false;
  absl::TimeZone zone;
  std::string unit = "h";  // Of exposure.
};

void WriteTable(const v1::ListFailuresResponse& response, const Page& page);
void WriteTable(const v1::SummarizeDowntimeResponse& response, const Page& page);
void WriteTable(const v1::RankCausesResponse& response, const Page& page);
void WriteTable(const v1::ListAnalysesResponse& response, const Page& page);
void WriteTable(const v1::QualifyResponse& response, const Page& page);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_RELIABILITY_TABLES_H_
