#include "clients/cli/support/command.h"

#include "absl/strings/cord.h"

namespace fabtrack::cli {
namespace {

// The payload that marks a usage error. The status code alone would not do, since a daemon that
// refuses a file says INVALID_ARGUMENT too.
constexpr absl::string_view kUsageMark = "fabtrack/usage";

}  // namespace

absl::Status UsageError(absl::string_view message) {
  absl::Status status = absl::InvalidArgumentError(message);
  status.SetPayload(kUsageMark, absl::Cord());
  return status;
}

bool IsUsageError(const absl::Status& status) { return status.GetPayload(kUsageMark).has_value(); }

}  // namespace fabtrack::cli
