// Brings the ledgers of a tool's entities up to date with its stored timeline.

#ifndef FABTRACK_STORAGE_TOOL_LEDGERS_H_
#define FABTRACK_STORAGE_TOOL_LEDGERS_H_

#include <vector>

#include "absl/status/status.h"
#include "core/e10/catalog.h"
#include "core/maintenance/bookkeeper.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// It keeps the ledgers as they were at the start of the tool's last page. So news costs one page,
// and only news of a time before that page costs the whole history.
class ToolLedgers {
 public:
  // `blank` has seen nothing yet.
  explicit ToolLedgers(maintenance::Ledgers blank) : blank_(blank), saved_(std::move(blank)) {}

  // `revision` is that of the connection's snapshot, and `has_news` says whether the tool has had
  // any input since the last call. After an error it must not be used again.
  absl::Status Update(Connection& connection, const e10::Tool& tool, e10::Revision revision,
                      bool has_news, Micros now);

  const maintenance::Ledger& ledger(e10::PartId part) const { return present_.at(part); }
  // Whether the last update had news, and even so the tool was last heard from before `time`.
  bool HadOnlyNewsBefore(Micros time) const { return had_news_ && last_heard_ < time; }
  bool IsDown(e10::PartId part) const { return down_[part]; }

 private:
  absl::Status Refold(Connection& connection, const e10::Tool& tool, Micros now);

  maintenance::Ledgers blank_;
  maintenance::Ledgers saved_;
  Micros saved_at_ = kBeginningOfTime;
  e10::Revision revision_ = 0;

  maintenance::Ledgers present_;
  bool had_news_ = false;
  Micros last_heard_ = kBeginningOfTime;
  std::vector<bool> down_;  // By part.
  Period valid_;            // For which values of now nothing but time has passed.
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_TOOL_LEDGERS_H_
