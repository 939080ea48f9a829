#include "server/services/tool_sums.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "core/base/status_macros.h"
#include "storage/pages.h"
#include "storage/queries.h"
#include "storage/readings.h"

namespace fabtrack::server {

absl::StatusOr<Micros> SilentSince(const Snapshot& snapshot, const e10::Tool& tool, Micros time) {
  const Micros oldest_allowed = time - snapshot.catalog->settings().silence_after;
  ASSIGN_OR_RETURN(storage::Connection* const histories, snapshot.HistoriesOf(tool));
  ASSIGN_OR_RETURN(const storage::ToolHead head, storage::ReadHead(*histories, tool));
  const Micros last_event = *absl::c_max_element(head.last_heard);
  if (last_event >= oldest_allowed) return kEndOfTime;
  ASSIGN_OR_RETURN(const Micros last_reading, storage::LastReadingTime(*histories, tool));
  const Micros last_word = std::max(last_event, last_reading);
  return IsReal(last_word) && last_word < oldest_allowed ? last_word : kEndOfTime;
}

absl::StatusOr<ToolSums> ReadToolSums(const Snapshot& snapshot, const e10::Tool& tool,
                                      std::vector<Period> periods, Micros silent_since) {
  ASSIGN_OR_RETURN(storage::Connection* const histories, snapshot.HistoriesOf(tool));
  ToolSums sums = {.tool = &tool, .periods = std::move(periods), .last_word = silent_since};
  for (const Period period : sums.periods) {
    ASSIGN_OR_RETURN(storage::TotalsAndTail read,
                     storage::ReadTotalsAndTail(*histories, tool, period, silent_since));
    if (sums.totals.empty()) {
      sums.totals = std::move(read.totals);
    } else {
      e10::Accumulate(read.totals, +1, sums.totals);
    }
    if (!read.tail.empty()) sums.assumed.resize(read.tail.size());
    for (size_t part = 0; part < read.tail.size(); ++part) sums.assumed[part] += read.tail[part];
  }
  sums.totals.resize(tool.names.size());
  if (!sums.assumed.empty()) {
    sums.silent_only_later =
        sums.periods.back().to - silent_since <= snapshot.catalog->settings().silence_after;
  }
  if (!tool.retirements.empty()) {
    ASSIGN_OR_RETURN(storage::ToolHead head, storage::ReadHead(*histories, tool));
    sums.last_heard = std::move(head.last_heard);
  }
  return sums;
}

absl::StatusOr<ToolSums> ReadToolSums(const Snapshot& snapshot, const e10::Tool& tool,
                                      std::vector<Period> periods) {
  Micros silent_since = kEndOfTime;
  if (!periods.empty()) {
    ASSIGN_OR_RETURN(silent_since, SilentSince(snapshot, tool, periods.back().to));
  }
  return ReadToolSums(snapshot, tool, std::move(periods), silent_since);
}

}  // namespace fabtrack::server
