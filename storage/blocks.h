// Stored totals that answer a long period with a few rows.
//
// Every page but a tool's last has a block of level 0. A block of level 1, 2 or 3 sums the pages
// that start within an aligned span of about 6 days, 7 weeks or 13 months.

#ifndef FABTRACK_STORAGE_BLOCKS_H_
#define FABTRACK_STORAGE_BLOCKS_H_

#include <array>

#include "absl/status/status.h"
#include "core/e10/totals.h"
#include "storage/pending_writes.h"

namespace fabtrack::storage {

inline constexpr int kBlockLevels = 3;

// Adds to `sum` the totals of the pages that start within `starts`.
absl::Status AddBlocks(Connection& connection, const e10::Tool& tool, Period starts,
                       e10::ToolTotals& sum);

// Collects changes to the totals of one tool's pages, and carries them up through the levels.
class BlockUpdate {
 public:
  BlockUpdate(Connection& connection, const e10::Tool& tool, PendingWrites& writes)
      : connection_(&connection), tool_(&tool), writes_(&writes) {}

  // Pages must come in order of time, and each at most once.
  absl::Status SetPage(Micros start, const e10::ToolTotals& totals);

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
