// Formats amendments for the commands `amend`, `revoke` and `amendments`. An amendment is a
// person's correction to the state or reason of a past period, and a revocation takes it back.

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

// Returns the cells under AmendmentCsvHeader. The "revoke_" ones are empty unless it was revoked.
std::vector<CsvCell> AmendmentCsvRow(const v1::Amendment& amendment);

// Writes a few lines that say what was changed, by whom and why, and whether it was revoked.
void DescribeAmendment(const v1::Amendment& amendment, absl::TimeZone zone, std::ostream& out);

// Puts the basic state before a code, as in "UDT 5200". A word, such as "UNTRACKED", stays as it
// is.
std::string DescribeCode(const std::string& code);

// Returns what the amendment sets, such as `UDT 5200, reason "no part"`. Control characters in the
// reason are not escaped.
std::string DescribeChange(const v1::Amendment& amendment);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_AMENDMENTS_H_
