#include "clients/cli/support/as_of.h"

#include "absl/strings/numbers.h"
#include "clients/cli/support/old_daemon.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/correction.pb.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {

Parameter AsOfParameter() {
  return {.name = "--as-of",
          .value_name = "REVISION|TIME",
          .help = "Answer as at that point, without what arrived or was corrected later",
          .field = "as_of"};
}

absl::StatusOr<AsOfOption> AsOfOption::Parse(const Arguments& arguments) {
  AsOfOption option;
  if (!arguments.Has("--as-of")) return option;
  if (int64_t revision = 0; absl::SimpleAtoi(arguments.Get("--as-of"), &revision)) {
    if (revision < 1) return UsageError("--as-of takes a revision from 1, or a time");
    option.revision_ = revision;
    return option;
  }
  ASSIGN_OR_RETURN(option.time_, TimeOption::Parse(arguments, "--as-of"));
  return option;
}

absl::StatusOr<std::optional<v1::AsOf>> AsOfOption::Resolve(const Client& client, PlantClock& clock,
                                                            const Context& context) const {
  if (!revision_ && !time_) return std::nullopt;
  v1::ListCorrectionsRequest request;
  request.set_page_size(1);
  if (revision_) {
    request.mutable_as_of()->set_revision(*revision_);
  } else {
    ASSIGN_OR_RETURN(const absl::Time time, time_->Resolve(clock, context));
    *request.mutable_as_of()->mutable_time() = ToTimestamp(time);
  }
  // This also stops at a daemon that would pass over `as_of`, and answer for the present.
  const auto response = client.Call<v1::ListCorrectionsResponse>(request);
  RETURN_IF_ERROR(ExplainOldDaemon(response.status()));
  clock.now = ToAbslTime(response->now());
  return request.as_of();
}

}  // namespace fabtrack::cli
