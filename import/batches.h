// The staged rows as batches of events.

#ifndef FABTRACK_IMPORT_BATCHES_H_
#define FABTRACK_IMPORT_BATCHES_H_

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
  // Where an event came from.
  struct Source {
    Origin origin;
    Step::Kind kind = Step::Kind::kRow;
  };

  google::protobuf::RepeatedPtrField<v1::Event> events;
  // One for each event.
  std::vector<Source> sources;
};

// Visits the events of all rows that are not bad, by entity and then time, in batches within the
// daemon's limits. The events of one entity and instant share a batch, in the order of their rows.
// Overlaps that `map` refuses are added to the bad rows. `visit` may swap the batch with another.
absl::Status ForEachBatch(Staging& staging, const v1::ImportMap& map,
                          absl::FunctionRef<absl::Status(EventBatch&)> visit);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_BATCHES_H_
