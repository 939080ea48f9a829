#include "storage/failures.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "storage/replay.h"

namespace fabtrack::storage {

absl::StatusOr<reliability::Exposures> ReadFailures(Connection& connection, const e10::Tool& tool,
                                                    e10::PartId part, Period period, Micros now,
                                                    reliability::Recorder::Sinks sinks,
                                                    absl::FunctionRef<bool()> enough) {
  if (period.empty()) return reliability::Exposures();
  ASSIGN_OR_RETURN(Replay replay, Replay::FromPageOf(connection, tool, period.from));
  RETURN_IF_ERROR(replay.SkipTo(period.from));
  reliability::Recorder recorder(part, period, replay.state(), std::move(sinks));
  Micros reached = period.from;
  const auto advance_toward = [&](Micros end) {
    reached = std::min(end, replay.page().to);
    return replay.AdvanceTo(reached, recorder);
  };
  while (reached < period.to) {
    if (enough()) return reliability::Exposures();
    RETURN_IF_ERROR(advance_toward(period.to));
  }
  const reliability::Exposures exposure = recorder.EndPeriod();
  while (reached < now && recorder.following()) RETURN_IF_ERROR(advance_toward(now));
  recorder.Finish(now, replay.state());
  return exposure;
}

}  // namespace fabtrack::storage
