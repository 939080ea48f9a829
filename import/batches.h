// Turns the rows that an import has read and sorted (its Staging) into batches of events that are
// small enough to send to the daemon.

#ifndef FABTRACK_IMPORT_BATCHES_H_
#define FABTRACK_IMPORT_BATCHES_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "fabtrack/v1/event.pb.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/record.h"
#include "import/staging.h"
#include "import/timeline.h"

namespace fabtrack::importing {

struct EventBatch {
  // The row that an event came from, so that a refusal can be reported by file and line.
  struct Source {
    // Whether the event comes from the map's `covers`, and so is no part of the row at `origin`.
    bool IsOfCoverage() const {
      return kind == Step::Kind::kCoverageStart || kind == Step::Kind::kCoverageEnd;
    }

    Origin origin;
    Step::Kind kind = Step::Kind::kRow;
    // Until when the row says that the event's state lasts; absent if it does not say.
    std::optional<int64_t> end;
  };

  google::protobuf::RepeatedPtrField<v1::Event> events;
  // `sources[i]` is the source of `events[i]`.
  std::vector<Source> sources;
};

// Calls `visit` with the events of all rows that are not bad, ordered by entity and then time, in
// batches within the daemon's limits. The events of one entity and instant share a batch, in the
// order of their rows. The events of `staging.coverage` are among those of their entity, but not in
// order of time. `visit` may keep a batch by swapping it with another.
//
// Overlapping rows that `map` refuses are added to `staging.bad_rows`. It stops at the first error
// from `visit`, and fails if one entity and instant have too many events for a batch.
absl::Status ForEachBatch(Staging& staging, const v1::ImportMap& map,
                          absl::FunctionRef<absl::Status(EventBatch&)> visit);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_BATCHES_H_
