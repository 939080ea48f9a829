#include "server/jobs/tracked_load.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "storage/replay.h"

namespace fabtrack::server {
namespace {

// Returns the unbroken parts of `period` in which the tool was in `tool_set`.
std::vector<Period> TimesInSet(const e10::Tool& tool, const std::string& tool_set, Period period) {
  std::vector<Period> times;
  for (auto ruler = tool.rulers.begin(); ruler != tool.rulers.end(); ++ruler) {
    const auto next = std::next(ruler);
    const Period ruled = {std::max(ruler->first, period.from),
                          next == tool.rulers.end() ? period.to : std::min(next->first, period.to)};
    const std::string& its_set = tool.LayoutOf(ruler->second).definition.tool_set;
    if (ruled.empty() || its_set.empty() || !absl::EqualsIgnoreCase(its_set, tool_set)) continue;
    if (!times.empty() && times.back().to == ruled.from) {
      times.back().to = ruled.to;
    } else {
      times.push_back(ruled);
    }
  }
  return times;
}

std::set<e10::PartId> ServersOf(const e10::Catalog& catalog, const e10::Tool& tool,
                                const Repeated<std::string>& modules) {
  if (modules.empty()) return {e10::kWholeTool};
  std::set<e10::PartId> servers;
  for (const std::string& module : modules) {
    const auto entity = catalog.Find(absl::StrCat(tool.names[e10::kWholeTool], "/", module));
    if (entity && entity->tool == tool.id) servers.insert(entity->part);
  }
  return servers;
}

absl::Status AddUsage(storage::Connection& connection, const e10::Tool& tool, e10::PartId part,
                      Period period, queueing::Usage& usage) {
  ASSIGN_OR_RETURN(storage::Replay replay,
                   storage::Replay::FromPageOf(connection, tool, period.from));
  RETURN_IF_ERROR(replay.SkipTo(period.from));
  queueing::Gauge gauge(part, replay.state(), period.from, usage);
  RETURN_IF_ERROR(replay.AdvanceTo(period.to, gauge));
  gauge.Finish(period.to);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<queueing::Usage> ReadUsage(Tracker& tracker, const std::string& tool_set,
                                          const Repeated<std::string>& modules, Period period) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, tracker.Read(Progress::Read::kLongRunning));
  RETURN_IF_ERROR(snapshot.failure);
  period.to = std::min(period.to, snapshot.now);
  queueing::Usage usage;
  bool has_servers = false;
  for (const e10::Tool& tool : snapshot.catalog->tools()) {
    for (const Period time : TimesInSet(tool, tool_set, period)) {
      for (const e10::PartId part : ServersOf(*snapshot.catalog, tool, modules)) {
        // A stop that the retirement cuts short has no known length.
        const Period served = {time.from, std::min(time.to, tool.RetiredAt(part))};
        if (served.empty()) continue;
        const int tools = usage.tools;
        RETURN_IF_ERROR(AddUsage(*snapshot.connection, tool, part, served, usage));
        has_servers = has_servers || served.to == period.to;
        if (served.to < period.to) usage.tools = tools;
      }
    }
  }
  if (usage.tools > 0 || (has_servers && usage.operations == 0)) return usage;
  return absl::NotFoundError(
      absl::StrCat("the plant has no ", modules.empty() ? "tool" : "such module",
                   " in the tool set ", Quote(tool_set), " at the period's end"));
}

}  // namespace fabtrack::server
