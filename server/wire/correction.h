// Conversions between the API's corrections and imports, and their records.

#ifndef FABTRACK_SERVER_WIRE_CORRECTION_H_
#define FABTRACK_SERVER_WIRE_CORRECTION_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "fabtrack/v1/correction.pb.h"
#include "storage/corrections.h"

namespace fabtrack::server {

// Checks who asks for a change, and why. `prefix` goes before the field's name in an error.
absl::Status CheckSignature(const std::string& prefix, const std::string& author,
                            const std::string& grounds);

// The same, but either may be empty.
absl::Status CheckOptionalSignature(const std::string& author, const std::string& grounds);

// A dry run needs no signature.
template <typename Request>
absl::Status CheckSignatureOf(const Request& request) {
  if (request.validate_only()) return CheckOptionalSignature(request.author(), request.grounds());
  return CheckSignature("", request.author(), request.grounds());
}

// An error starts with the path of its field within the selection.
absl::StatusOr<storage::Selection> FromWire(const v1::Selection& wire);

// Returns the names of the tools whose histories `correction` changes.
std::vector<std::string> ToolNamesOf(const storage::Correction& correction);

// Returns a period that holds all that `correction` changes.
Period PeriodOf(const storage::Correction& correction);

// Returns what it does in words, such as "renames E11 to E1".
std::string DescribeCorrection(const storage::Correction& correction);

void ToWire(const storage::Correction& correction, v1::Correction& wire);

// `end` is absent for an import that is not finished.
void ToWire(const storage::Entry<storage::ImportStart>& start,
            const std::optional<storage::Entry<storage::ImportEnd>>& end,
            const storage::Corrections& corrections, v1::Import& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_CORRECTION_H_
