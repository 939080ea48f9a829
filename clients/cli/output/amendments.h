// Amendments as the output shows them.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_AMENDMENTS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_AMENDMENTS_H_

#include <ostream>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "clients/cli/output/csv.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {

std::vector<CsvCell> AmendmentCsvHeader();
std::vector<CsvCell> AmendmentCsvRow(const v1::Amendment& amendment);

// A few lines: what was changed, by whom and why, and whether it stands.
void DescribeAmendment(const v1::Amendment& amendment, absl::TimeZone zone, std::ostream& out);

// What the amendment sets, in words.
std::string DescribeChange(const v1::Amendment& amendment);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_AMENDMENTS_H_
