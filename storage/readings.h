// The tables of sensor readings and of WIP levels (the work in process at a tool set). Readings of
// one entity and instant are merged when read, and the one received last wins where they overlap.
//
// Health scores are worked out from the readings under the sensor limits in force, and not stored,
// so that new limits rescore the past.
//
// A row that is retracted stays, marked as withdrawn. The functions here give only what is in
// force.

#ifndef FABTRACK_STORAGE_READINGS_H_
#define FABTRACK_STORAGE_READINGS_H_

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "core/health/limits.h"
#include "storage/pending_writes.h"
#include "storage/records/event_batch.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// The value of the column `sent_as` for the name at `place` in the catalog.
inline int64_t SentAsColumn(e10::EntityId place) {
  return (int64_t{place.tool} * 65'536) + place.part;
}

// Where a reading or a WIP level stands in the journal.
struct RowOrigin {
  e10::Revision revision = 0;  // Of its batch.
  int64_t place = 0;           // Its index in its list of that batch.
  bool staged = false;         // It counts only once its import replaces another.
};

// Collects the rows that one round of the projection (storage/projection.h) adds. Writing the same
// rows twice does no harm, so a round can run again after a crash.
class ReadingRows {
 public:
  void Add(e10::Address address, RowOrigin origin, const health::Reading& reading);
  void Add(RowOrigin origin, const WipLevel& level) { wip_levels_.emplace_back(origin, level); }

  // Queues the rows in `writes`, which it may commit on the way. The caller makes the last commit.
  absl::Status Write(PendingWrites& writes) &&;

 private:
  struct Row {
    Micros time = 0;
    RowOrigin origin;
    e10::EntityId sent_as;
    Blob content;
  };

  std::map<e10::EntityId, std::vector<Row>> rows_;
  std::vector<std::pair<RowOrigin, WipLevel>> wip_levels_;
};

// Returns the readings of `period` in order of time. It stops at `max_readings`, or after the
// reading that takes the number of sensor values over `max_values`. What arrived after revision
// `last` is left out.
absl::StatusOr<std::vector<health::Reading>> ReadReadings(Connection& connection,
                                                          e10::EntityId entity, Period period,
                                                          size_t max_readings, size_t max_values,
                                                          e10::Revision last = INT64_MAX);

// Returns the last readings of `period` in order of time, going back as far as health::Assess()
// would look with these `limits` and this `window`.
absl::StatusOr<std::vector<health::Reading>> ReadWindow(Connection& connection,
                                                        e10::EntityId entity, Period period,
                                                        const health::Limits& limits,
                                                        size_t window);

// Returns the time of the latest reading of any part of `tool`, or kBeginningOfTime.
absl::StatusOr<Micros> LastReadingTime(Connection& connection, const e10::Tool& tool);
// The same for one entity.
absl::StatusOr<Micros> LastReadingTime(Connection& connection, e10::EntityId entity);

// Returns the earliest time of the entity's readings that arrived after revision `known`, or
// kEndOfTime. Its cost follows their number.
absl::StatusOr<Micros> FirstReadingTimeAfter(Connection& connection, e10::EntityId entity,
                                             e10::Revision known);

// Returns the entities that have had a reading stored or corrected after revision `known`.
absl::StatusOr<std::vector<e10::EntityId>> EntitiesReadAfter(Connection& connection,
                                                             e10::Revision known);

// Returns the tool set's WIP level with the latest time, or nothing if none was ever sent.
absl::StatusOr<std::optional<WipLevel>> ReadWip(Connection& connection,
                                                const std::string& tool_set);

// Returns up to `limit` WIP levels, one for each tool set and instant. The tool sets come in a
// fixed order, each by rising time. The list starts at the tool set and time of `first`, if there
// is one.
absl::StatusOr<std::vector<WipLevel>> ReadWipLevels(Connection& connection,
                                                    const std::optional<WipLevel>& first,
                                                    size_t limit);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_READINGS_H_
