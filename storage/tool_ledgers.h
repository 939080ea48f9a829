// Keeps the maintenance ledgers of one tool's entities up to date with its stored timeline. A
// ledger (maintenance::Ledger) follows an entity's age and how much of each PM interval it has
// used.

#ifndef FABTRACK_STORAGE_TOOL_LEDGERS_H_
#define FABTRACK_STORAGE_TOOL_LEDGERS_H_

#include <vector>

#include "absl/status/status.h"
#include "core/e10/catalog.h"
#include "core/maintenance/bookkeeper.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// It saves the ledgers as they were at the start of the tool's current page of history. So a new
// event costs the replay of one page, and only a change before that page costs the whole history.
class ToolLedgers {
 public:
  // `blank` has a ledger for each part to follow, none of which has been fed any history.
  explicit ToolLedgers(maintenance::Ledgers blank)
      : with_classes_(maintenance::PartsWithClasses(blank)),
        blank_(blank),
        saved_(std::move(blank)) {}
  // For a `blank` that may leave out a module with PM classes. `with_classes` is as for
  // maintenance::ActivityOf().
  ToolLedgers(maintenance::Ledgers blank, e10::PartSet with_classes)
      : with_classes_(std::move(with_classes)), blank_(blank), saved_(std::move(blank)) {}

  // Brings the ledgers up to `now`. `revision` is the one that the connection's transaction sees.
  // `has_news` says whether the tool has had any input since the last call. After an error the
  // object must not be used again.
  absl::Status Update(Connection& connection, const e10::Tool& tool, e10::Revision revision,
                      bool has_news, Micros now);

  // The accessors give the result of the last Update(). `part` must be one that `blank` had.
  const maintenance::Ledger& ledger(e10::PartId part) const { return present_.at(part); }
  // Whether the last update brought new inputs although the tool's latest event is still before
  // `time`. That is the sign of old history that is still being imported.
  bool HadOnlyNewsBefore(Micros time) const { return had_news_ && last_heard_ < time; }
  bool IsDown(e10::PartId part) const { return down_[part]; }

 private:
  absl::Status Refold(Connection& connection, const e10::Tool& tool, Micros now);

  e10::PartSet with_classes_;
  maintenance::Ledgers blank_;
  maintenance::Ledgers saved_;
  Micros saved_at_ = kBeginningOfTime;
  e10::Revision revision_ = 0;

  maintenance::Ledgers present_;
  bool had_news_ = false;
  Micros last_heard_ = kBeginningOfTime;
  std::vector<bool> down_;  // By part.
  // While `now` is within this period no stored input falls due, so no replay is needed.
  Period valid_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_TOOL_LEDGERS_H_
