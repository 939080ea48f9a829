#include "storage/pages.h"

#include "core/base/status_macros.h"
#include "storage/history_codec.h"

namespace fabtrack::storage {

// The hash is SplitMix64's finaliser, which spreads regular times well. It is part of the format.
bool StartsPage(Micros instant) {
  constexpr uint64_t kMeanInstantsPerPage = 128;
  auto hash = static_cast<uint64_t>(instant);
  hash = (hash ^ (hash >> 30U)) * 0xBF58476D1CE4E5B9;
  hash = (hash ^ (hash >> 27U)) * 0x94D049BB133111EB;
  return (hash ^ (hash >> 31U)) % kMeanInstantsPerPage == 0;
}

absl::StatusOr<Page> ReadPage(Connection& connection, const e10::Tool& tool, Micros time) {
  Page page;
  page.checkpoint.parts.resize(tool.names.size());
  RETURN_IF_ERROR(connection.ForEachRow(
      "SELECT start_us, (SELECT min(start_us) FROM page WHERE tool = ?1 AND start_us > ?2), "
      "       checkpoint, inputs "
      "FROM page WHERE tool = ?1 AND start_us <= ?2 ORDER BY start_us DESC LIMIT 1",
      {tool.id, time}, [&](const Cursor& row) -> absl::Status {
        page.period = {row.Integer(0), row.IsNull(1) ? kEndOfTime : row.Integer(1)};
        ASSIGN_OR_RETURN(page.checkpoint, DecodeCheckpoint(row.Bytes(2), tool));
        ASSIGN_OR_RETURN(page.inputs, DecodeInputs(row.Bytes(3), tool));
        return absl::OkStatus();
      }));
  return page;
}

absl::StatusOr<ToolHead> ReadHead(Connection& connection, const e10::Tool& tool) {
  ToolHead head = {.last_heard = std::vector<Micros>(tool.names.size(), kBeginningOfTime)};
  RETURN_IF_ERROR(connection.ForEachRow("SELECT revision, last_heard FROM tool_head WHERE tool = ?",
                                        {tool.id}, [&](const Cursor& row) -> absl::Status {
                                          head.revision = row.Integer(0);
                                          ASSIGN_OR_RETURN(head.last_heard,
                                                           DecodeLastHeard(row.Bytes(1), tool));
                                          return absl::OkStatus();
                                        }));
  return head;
}

}  // namespace fabtrack::storage
