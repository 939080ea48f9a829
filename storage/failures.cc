#include "storage/failures.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "core/base/status_macros.h"
#include "storage/replay.h"

namespace fabtrack::storage {
namespace {

// The recorder lists the culprits of one instant by their numbers, which depend on the order in
// which their names arrived. The failure's reason and labels follow that list, so it goes by name
// instead.
reliability::FailureRecord WithCulpritsInOrder(reliability::FailureRecord record,
                                               const e10::Tool& tool) {
  absl::c_sort(record.shares, [&](const auto& a, const auto& b) {
    if (a.since != b.since) return a.since < b.since;
    return e10::NameLess(tool.names[a.culprit], tool.names[b.culprit]);
  });
  return record;
}

}  // namespace

absl::StatusOr<reliability::Exposures> ReadFailures(Connection& connection, const e10::Tool& tool,
                                                    e10::PartId part, Period period, Micros now,
                                                    reliability::Recorder::Sinks sinks,
                                                    absl::FunctionRef<bool()> enough) {
  if (period.empty()) return reliability::Exposures();
  ASSIGN_OR_RETURN(Replay replay, Replay::FromPageOf(connection, tool, period.from));
  RETURN_IF_ERROR(replay.SkipTo(period.from));
  sinks.failure = [&tool,
                   sink = std::move(sinks.failure)](const reliability::FailureRecord& record) {
    if (record.shares.size() <= 1) return sink(record);
    sink(WithCulpritsInOrder(record, tool));
  };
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
