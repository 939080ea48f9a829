#include "clients/cpp/patience.h"

#include <algorithm>
#include <chrono>

#include "absl/strings/str_cat.h"
#include "proto/support/push_back.h"

namespace fabtrack {

bool IsOutage(const absl::Status& status) {
  // A stopping daemon cancels the calls that it has not begun, and gRPC reports some broken
  // connections as UNKNOWN.
  return absl::IsUnavailable(status) || absl::IsCancelled(status) || absl::IsUnknown(status) ||
         IsPushBack(status);
}

absl::Status OutlastOutage(const Patience& patience, absl::FunctionRef<absl::Status()> attempt) {
  // The channel spaces out its own attempts to connect, so asking often costs the network nothing.
  constexpr absl::Duration kPause = absl::Milliseconds(200);
  // A daemon that pushes back does get each attempt, so those come less and less often.
  constexpr absl::Duration kLongestPause = absl::Seconds(2);
  absl::Status status = attempt();
  if (!IsOutage(status)) return status;

  const std::string limit = absl::FormatDuration(patience.limit);
  const std::string cause =
      IsPushBack(status) ? absl::StrCat("has no room (", status.message(), ")") : "is unavailable";
  patience.tell(absl::StrCat("The daemon ", cause, "; waiting up to ", limit, " for it."));
  const auto start = std::chrono::steady_clock::now();
  for (absl::Duration pause = kPause; IsOutage(status);) {
    if (absl::FromChrono(std::chrono::steady_clock::now() - start) >= patience.limit) {
      return absl::UnavailableError(absl::StrCat("gave up after ", limit, ": ", status.message()));
    }
    if (!patience.pause(pause)) {
      return absl::UnavailableError(absl::StrCat("stopped waiting: ", status.message()));
    }
    status = attempt();
    pause = IsPushBack(status) ? std::min(2 * pause, kLongestPause) : kPause;
  }
  if (status.ok()) patience.tell("The daemon is back; going on.");
  return status;
}

}  // namespace fabtrack
