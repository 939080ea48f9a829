// Reads totals, states and changes from the stored histories. A "part" is one entity of a tool: the
// tool itself, a module or a process set.
//
// For every function here the caller must hold a read transaction, and `tool` must come from the
// catalog of the revision that the transaction sees.

#ifndef FABTRACK_STORAGE_QUERIES_H_
#define FABTRACK_STORAGE_QUERIES_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/revision_diff.h"
#include "core/e10/totals.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// Returns the totals of every part over `period`. The period's length hardly affects the cost.
absl::StatusOr<e10::ToolTotals> ReadTotals(Connection& connection, const e10::Tool& tool,
                                           Period period);

struct TotalsAndTail {
  e10::ToolTotals totals;
  // Each part's tracked time in the period from `tail_start` on. Empty if the period ends by then.
  std::vector<Micros> tail;
};

// Like ReadTotals(). The tail costs nothing more, unless a state changes within it.
absl::StatusOr<TotalsAndTail> ReadTotalsAndTail(Connection& connection, const e10::Tool& tool,
                                                Period period, Micros tail_start);

// An unbroken stretch of time in one state.
struct Stay {
  Period period;
  e10::EntityState state;
};

// Whether to show a part's history with its own amendments, or as it would be without them.
enum class View : uint8_t { kAmended, kOriginal };

// Returns the first `limit` stays of `part`, cut at the edges of `period`. Untracked time is left
// out.
absl::StatusOr<std::vector<Stay>> ReadStays(Connection& connection, const e10::Tool& tool,
                                            e10::PartId part, Period period, size_t limit,
                                            View view = View::kAmended);

// The current state of all parts of a tool.
struct Present {
  Micros time = 0;  // Now, or the tool's latest event if its host's clock runs ahead.
  e10::ToolState state;
  // The time of each part's latest event, or kBeginningOfTime if it has had none.
  std::vector<Micros> last_heard;
};

absl::StatusOr<Present> ReadPresent(Connection& connection, const e10::Tool& tool, Micros now);

// The tools that have had any input after revision `known`.
absl::StatusOr<std::vector<e10::ToolId>> ToolsWithNews(Connection& connection,
                                                       const e10::Catalog& catalog,
                                                       e10::Revision known);

// Returns what the tool's inputs after revision `known` changed, up to and including the time
// `present`, and what its definitions and retirements changed by taking effect within `elapsed`.
// `max_changes` is checked between pages; once it is reached, the rest is given only as periods
// that were revised.
absl::StatusOr<e10::News> ReadNews(Connection& connection, const e10::Tool& tool,
                                   e10::Revision known, Period elapsed, Micros present,
                                   size_t max_changes);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_QUERIES_H_
