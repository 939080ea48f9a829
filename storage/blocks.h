// Blocks are stored totals, such as the time in each state, that let a report on a long period add
// a few rows instead of replaying the whole history.
//
// A tool's history is stored in pages (storage/pages.h). Every page but the last has a block of
// level 0 with its own totals. A block of level 1, 2 or 3 sums the pages that start within an
// aligned span of about 6 days, 7 weeks or 13 months.

#ifndef FABTRACK_STORAGE_BLOCKS_H_
#define FABTRACK_STORAGE_BLOCKS_H_

#include <array>

#include "absl/status/status.h"
#include "core/e10/totals.h"
#include "storage/pending_writes.h"

namespace fabtrack::storage {

inline constexpr int kBlockLevels = 3;  // Not counting level 0.

// Adds to `sum` the totals of the pages that start within `starts`. `sum` must have an entry for
// each part of `tool`.
absl::Status AddBlocks(Connection& connection, const e10::Tool& tool, Period starts,
                       e10::ToolTotals& sum);

// Replaces the totals of some of one tool's pages, and corrects the larger blocks that contain
// them. The changes are queued in `writes`. The constructor's arguments must outlive it.
class BlockUpdate {
 public:
  BlockUpdate(Connection& connection, const e10::Tool& tool, PendingWrites& writes)
      : connection_(&connection), tool_(&tool), writes_(&writes) {}

  // Sets the totals of the page that begins at `start`. Pages must come in order of time, and each
  // at most once.
  absl::Status SetPage(Micros start, const e10::ToolTotals& totals);

  // Queues the larger blocks that are still being summed. Call it after the last SetPage().
  void Finish();

 private:
  struct OpenBlock {
    Micros start = 0;
    e10::ToolTotals totals;  // Empty if none is open.
  };

  void Write(int level, Micros start, const e10::ToolTotals& totals);

  Connection* connection_;
  const e10::Tool* tool_;
  PendingWrites* writes_;
  std::array<OpenBlock, kBlockLevels> open_;  // For levels 1 and up.
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_BLOCKS_H_
