#include "server/jobs/tracked_load.h"

#include <algorithm>
#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "storage/replay.h"

namespace fabtrack::server {

std::vector<e10::EntityId> ServersOf(const e10::Catalog& catalog, const std::string& tool_set,
                                     const Repeated<std::string>& modules, Micros time) {
  std::set<e10::EntityId> servers;
  for (const e10::Tool& tool : catalog.tools()) {
    const e10::ToolDefinition& definition = tool.LayoutAt(time).definition;
    if (tool_set.empty() || !absl::EqualsIgnoreCase(definition.tool_set, tool_set)) continue;
    if (modules.empty()) servers.insert({tool.id});
    for (const std::string& module : modules) {
      if (const auto entity = catalog.Find(definition.FullName(module))) servers.insert(*entity);
    }
  }
  return {servers.begin(), servers.end()};
}

absl::StatusOr<queueing::Usage> ReadUsage(Tracker& tracker, const std::string& tool_set,
                                          const Repeated<std::string>& modules, Period period) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, tracker.Read(Progress::Read::kLongRunning));
  RETURN_IF_ERROR(snapshot.failure);
  period.to = std::max(period.from, std::min(period.to, snapshot.now));
  const std::vector<e10::EntityId> servers =
      ServersOf(*snapshot.catalog, tool_set, modules, period.to - 1);
  if (servers.empty()) {
    return absl::NotFoundError(absl::StrCat("the plant has no ",
                                            modules.empty() ? "tool" : "such module",
                                            " in the tool set ", Quote(tool_set)));
  }
  queueing::Usage usage;
  for (const e10::EntityId server : servers) {
    ASSIGN_OR_RETURN(storage::Replay replay,
                     storage::Replay::FromPageOf(*snapshot.connection,
                                                 snapshot.catalog->tool(server.tool), period.from));
    RETURN_IF_ERROR(replay.SkipTo(period.from));
    queueing::Gauge gauge(server.part, replay.state(), period.from, usage);
    RETURN_IF_ERROR(replay.AdvanceTo(period.to, gauge));
    gauge.Finish(period.to);
  }
  return usage;
}

}  // namespace fabtrack::server
