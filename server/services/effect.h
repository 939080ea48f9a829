// Works out what a change would do to failures, downtime and uptime, for a dry run.

#ifndef FABTRACK_SERVER_SERVICES_EFFECT_H_
#define FABTRACK_SERVER_SERVICES_EFFECT_H_

#include <optional>
#include <set>

#include "absl/status/status.h"
#include "fabtrack/v1/correction.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

// Compares the stored histories of `tools` with those of `after`, which was made from `snapshot`.
// Uptime is measured only if there is an `uptime_period`.
absl::Status MeasureEffect(const Call& call, const Snapshot& snapshot,
                           storage::ScratchHistories& after, const std::set<e10::ToolId>& tools,
                           std::optional<Period> uptime_period, v1::Effect& effect);

// Gives the effect that appending `record` would have.
absl::Status MeasureEffect(const Call& call, const Snapshot& snapshot,
                           storage::Record::Content record, v1::Effect& effect);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_EFFECT_H_
