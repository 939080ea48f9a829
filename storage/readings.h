// The tables of sensor readings and of WIP levels (the work in process at a tool set). Readings of
// one entity and instant are merged when read, and the one received last wins where they overlap.
//
// Health scores are worked out from the readings under the sensor limits in force, and not stored,
// so that new limits rescore the past.

#ifndef FABTRACK_STORAGE_READINGS_H_
#define FABTRACK_STORAGE_READINGS_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "core/health/limits.h"
#include "storage/pending_writes.h"
#include "storage/records/event_batch.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// Collects the rows that one round of the projection (storage/projection.h) adds. Writing the same
// rows twice does no harm, so a round can run again after a crash.
class ReadingRows {
 public:
  // `revision` is that of the reading's batch, and `place` is its index among the batch's readings.
  void Add(e10::EntityId entity, e10::Revision revision, size_t place,
           const health::Reading& reading);
  void Add(const WipLevel& level) { wip_levels_.push_back(level); }

  // Queues the rows in `writes`, which it may commit on the way. The caller makes the last commit.
  absl::Status Write(PendingWrites& writes) &&;

 private:
  struct Row {
    Micros time = 0;
    e10::Revision revision = 0;
    int64_t place = 0;
    Blob content;
  };

  std::map<e10::EntityId, std::vector<Row>> rows_;
  std::vector<WipLevel> wip_levels_;
};

// Returns the readings of `period` in order of time. It stops at `max_readings`, or after the
// reading that takes the number of sensor values over `max_values`.
absl::StatusOr<std::vector<health::Reading>> ReadReadings(Connection& connection,
                                                          e10::EntityId entity, Period period,
                                                          size_t max_readings, size_t max_values);

// Returns the last readings of `period` in order of time, going back as far as health::Assess()
// would look with these `limits` and this `window`.
absl::StatusOr<std::vector<health::Reading>> ReadWindow(Connection& connection,
                                                        e10::EntityId entity, Period period,
                                                        const health::Limits& limits,
                                                        size_t window);

// Returns the entities that have had a reading stored after revision `known`.
absl::StatusOr<std::vector<e10::EntityId>> EntitiesReadAfter(Connection& connection,
                                                             e10::Revision known);

// Returns the tool set's WIP level with the latest time, or nothing if none was ever sent.
absl::StatusOr<std::optional<WipLevel>> ReadWip(Connection& connection,
                                                const std::string& tool_set);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_READINGS_H_
