// Turns the results of `failures`, `pareto`, `reliability` and `qualify` into Sheets: rows of
// unrounded values, for CSV or for the workbook of `fabtrack report`.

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

// Returns the points of each entity's Duane plot, which shows cumulative MTBF against exposure (the
// hours or cycles run so far).
Sheet DuaneSheet(const v1::ListAnalysesResponse& response);

// Words gives an enum's value as both sheets and tables show it: VERDICT_NO_TREND is "no trend". An
// unspecified value gives an empty string.
std::string Words(v1::Trend::Verdict verdict);
std::string Words(v1::QualifyResponse::Outcome outcome);
std::string Words(v1::FailureKind kind);

// Returns the names of the entities that caused `failure`, joined by ";".
std::string CulpritNames(const v1::Failure& failure);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_RELIABILITY_SHEETS_H_
