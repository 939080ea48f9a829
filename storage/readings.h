// The tables of sensor readings and WIP levels. Scores are not stored: they are worked out from the
// readings under the limits in force, so that new limits rescore the past.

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
#include "storage/sqlite.h"
#include "storage/upkeep_record.h"

namespace fabtrack::storage {

// What one round of the projection adds. Writing it twice does no harm.
class ReadingRows {
 public:
  void Add(e10::EntityId entity, e10::Revision revision, size_t place,
           const health::Reading& reading);
  void Add(const WipLevel& level) { wip_levels_.push_back(level); }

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

// The readings of `period` in order of time, as many as it takes to pass `max_values` values or to
// reach `max_readings`.
absl::StatusOr<std::vector<health::Reading>> ReadReadings(Connection& connection,
                                                          e10::EntityId entity, Period period,
                                                          size_t max_readings, size_t max_values);

// The last readings of `period`, in order of time: all that health::Assess would look at.
absl::StatusOr<std::vector<health::Reading>> ReadWindow(Connection& connection,
                                                        e10::EntityId entity, Period period,
                                                        const health::Limits& limits,
                                                        size_t window);

absl::StatusOr<std::vector<e10::EntityId>> EntitiesReadAfter(Connection& connection,
                                                             e10::Revision known);

absl::StatusOr<std::optional<WipLevel>> ReadWip(Connection& connection,
                                                const std::string& tool_set);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_READINGS_H_
