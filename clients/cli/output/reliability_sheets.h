// The results of ReliabilityService as rows.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_RELIABILITY_SHEETS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_RELIABILITY_SHEETS_H_

#include <string>

#include "clients/cli/output/sheet.h"
#include "fabtrack/v1/reliability.pb.h"

namespace fabtrack::cli {

Sheet SheetOf(const v1::ListFailuresResponse& response);
Sheet SheetOf(const v1::SummarizeDowntimeResponse& response);
Sheet SheetOf(const v1::RankCausesResponse& response);
Sheet SheetOf(const v1::ListAnalysesResponse& response);
Sheet SheetOf(const v1::QualifyResponse& response);
Sheet DuaneSheet(const v1::ListAnalysesResponse& response);

// These are words that both rows and tables use.
std::string Words(v1::Trend::Verdict verdict);
std::string Words(v1::QualifyResponse::Outcome outcome);
std::string Words(v1::FailureKind kind);
std::string CulpritNames(const v1::Failure& failure);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_RELIABILITY_SHEETS_H_
