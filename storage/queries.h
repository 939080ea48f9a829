// The questions that the histories answer, each about one tool. The caller holds a read
// transaction, and `tool` comes from the catalog of the same revision.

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

// The totals of every part over `period`. Its length hardly affects the cost.
absl::StatusOr<e10::ToolTotals> ReadTotals(Connection& connection, const e10::Tool& tool,
                                           Period period);

struct Stay {
  Period period;
  e10::EntityState state;
};

enum class View : uint8_t { kAmended, kOriginal };

// The first `limit` tracked stays of `part`, cut at the edges of `period`.
absl::StatusOr<std::vector<Stay>> ReadStays(Connection& connection, const e10::Tool& tool,
                                            e10::PartId part, Period period, size_t limit,
                                            View view = View::kAmended);

struct Present {
  Micros time = 0;  // Now, or the tool's latest event if its host's clock runs ahead.
  e10::ToolState state;
  std::vector<Micros> last_heard;  // By part; kBeginningOfTime if never.
};

absl::StatusOr<Present> ReadPresent(Connection& connection, const e10::Tool& tool, Micros now);

// The tools that have had any input after revision `known`.
absl::StatusOr<std::vector<e10::ToolId>> ToolsWithNews(Connection& connection,
                                                       const e10::Catalog& catalog,
                                                       e10::Revision known);

// What those inputs changed up to and including `present`. If that is much more than `max_changes`,
// the rest is given as revised periods only.
absl::StatusOr<e10::News> ReadNews(Connection& connection, const e10::Tool& tool,
                                   e10::Revision known, Micros present, size_t max_changes);

// Sets the fate that each of `arrivals`, which form one batch, would meet. It reorders and empties
// them.
absl::Status Foresee(Connection& connection, const e10::Tool& tool,
                     std::vector<e10::Arrival>& arrivals);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_QUERIES_H_
