// Formats corrections, which are retractions and changes to entities, for the commands that make,
// revoke and list them.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_CORRECTIONS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_CORRECTIONS_H_

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/context.h"
#include "clients/cli/support/text.h"
#include "fabtrack/v1/correction.pb.h"

namespace fabtrack::cli {

// An id, or an empty cell for 0.
inline CsvCell IdCell(int64_t id) { return id == 0 ? CsvCell("") : CsvCell(id); }

// Says who made an amendment, a correction or a revocation, when and why.
template <class Act>
std::string Signature(const Act& act, absl::TimeZone zone) {
  const std::string caller = act.caller().empty() ? "" : absl::StrCat(" (as ", act.caller(), ")");
  return Printable(absl::StrCat("by ", act.author(), caller, " at ",
                                LocalTime(act.create_time(), zone), ": ", act.grounds()));
}

// Such as "retraction" or "merge".
std::string KindName(const v1::Correction& correction);

// The entity that it is about, or else the tools that it touches, joined by ";".
std::string TouchedNames(const v1::Correction& correction);

// The columns of a correction in CSV are those of AmendmentCsvHeader, and then these.
std::vector<CsvCell> CorrectionCsvHeader();

// Returns the cells under AmendmentCsvHeader.
std::vector<CsvCell> AuditCsvRow(const v1::Correction& correction);

// Returns the cells under CorrectionCsvHeader.
std::vector<CsvCell> CorrectionCsvRow(const v1::Correction& correction);

// Writes a few lines that say what it does, by whom and why, and whether it was revoked.
void DescribeCorrection(const v1::Correction& correction, absl::TimeZone zone, std::ostream& out);

// What the response to making or revoking a correction holds.
struct CorrectionResult {
  const google::protobuf::Message* response = nullptr;
  const v1::Correction* correction = nullptr;
  // Null unless it was a dry run.
  const v1::Effect* effect = nullptr;
  bool is_revocation = false;
};

absl::Status WriteCorrectionResult(const CorrectionResult& result, absl::TimeZone zone,
                                   const Context& context);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_CORRECTIONS_H_
