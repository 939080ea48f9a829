#include "server/services/effect.h"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "core/base/monitor.h"
#include "core/base/status_macros.h"
#include "storage/queries.h"

namespace fabtrack::server {
namespace {

constexpr int kMaxEntitiesInEffect = 1'000;

struct EntityFigures {
  int64_t failures = 0;
  Micros unscheduled_down = 0;
  Micros scheduled_down = 0;
  // Both are absent unless a period was given for them.
  std::optional<Micros> uptime;
  std::optional<Micros> operations;
  bool operator==(const EntityFigures&) const = default;
};

using FiguresByPart = std::map<e10::PartId, EntityFigures>;

// Gives the figures of the parts that exist.
absl::StatusOr<FiguresByPart> ReadFigures(storage::Connection& histories, const e10::Tool& tool,
                                          Micros now, std::optional<Period> uptime_period) {
  ASSIGN_OR_RETURN(const e10::ToolTotals totals,
                   storage::ReadTotals(histories, tool, {kBeginningOfTime, now}));
  FiguresByPart figures;
  for (const e10::PartId part : tool.PartsInOrder(now)) {
    figures[part] = {.failures = totals[part][e10::Total::kFailures],
                     .unscheduled_down = totals[part].TimeIn(e10::BasicState::kUdt),
                     .scheduled_down = totals[part].TimeIn(e10::BasicState::kSdt)};
  }
  if (!uptime_period) return figures;
  const Period past = {uptime_period->from, std::min(uptime_period->to, now)};
  e10::ToolTotals within(totals.size());
  if (!past.empty()) {
    ASSIGN_OR_RETURN(within, storage::ReadTotals(histories, tool, past));
  }
  for (auto& [part, each] : figures) {
    using enum e10::BasicState;
    const e10::Totals& times = within[part];
    const Micros uptime = times.TimeIn(kPrd) + times.TimeIn(kSby) + times.TimeIn(kEng);
    each.uptime = uptime;
    each.operations = uptime + times.TimeIn(kSdt) + times.TimeIn(kUdt);
  }
  return figures;
}

void AddFigures(const EntityFigures& figures, v1::Figures& sum) {
  sum.set_failures(sum.failures() + figures.failures);
  sum.set_unscheduled_down_hours(sum.unscheduled_down_hours() + ToHours(figures.unscheduled_down));
  sum.set_scheduled_down_hours(sum.scheduled_down_hours() + ToHours(figures.scheduled_down));
  if (!figures.uptime || !figures.operations) return;
  sum.set_uptime_hours(sum.uptime_hours() + ToHours(*figures.uptime));
  sum.set_operations_hours(sum.operations_hours() + ToHours(*figures.operations));
}

// The downtime of modules and process sets is in that of their tool already.
void AddToolFigures(const e10::Tool& tool, const FiguresByPart& figures, v1::Figures& sum) {
  for (const auto& [part, each] : figures) {
    if (part == e10::kWholeTool || !tool.Declares(part)) AddFigures(each, sum);
  }
}

void ListDifferences(const e10::Tool& tool, const FiguresByPart& before, const FiguresByPart& after,
                     v1::Effect& effect) {
  const auto find = [](const FiguresByPart& figures, size_t part) {
    const auto found = figures.find(static_cast<e10::PartId>(part));
    return found == figures.end() ? std::nullopt : std::optional(found->second);
  };
  for (size_t part = 0; part < tool.names.size(); ++part) {
    const std::optional<EntityFigures> was = find(before, part);
    const std::optional<EntityFigures> becomes = find(after, part);
    if (was == becomes || effect.entities_size() >= kMaxEntitiesInEffect) continue;
    v1::Effect::Entity& entity = *effect.add_entities();
    entity.set_entity(tool.names[part]);
    if (was) AddFigures(*was, *entity.mutable_before());
    if (becomes) AddFigures(*becomes, *entity.mutable_after());
  }
}

}  // namespace

absl::Status MeasureEffect(const Call& call, const Snapshot& snapshot,
                           storage::ScratchHistories& after, const std::set<e10::ToolId>& tools,
                           std::optional<Period> uptime_period, v1::Effect& effect) {
  const e10::Catalog& catalog = *after.catalog();
  std::vector<e10::ToolId> by_name(tools.begin(), tools.end());
  absl::c_sort(by_name, [&](e10::ToolId a, e10::ToolId b) {
    return e10::NameLess(catalog.NameOf({a}), catalog.NameOf({b}));
  });
  v1::Figures& sum_before = *effect.mutable_before();
  v1::Figures& sum_after = *effect.mutable_after();
  for (const e10::ToolId id : by_name) {
    if (call.cancelled()) return Cancelled();
    FiguresByPart was;
    if (id < snapshot.catalog->tools().size()) {
      const e10::Tool& stored = snapshot.catalog->tool(id);
      ASSIGN_OR_RETURN(was, ReadFigures(*snapshot.connection, stored, snapshot.now, uptime_period));
      AddToolFigures(stored, was, sum_before);
    }
    RETURN_IF_ERROR(after.FindEntitiesOf(id));
    const e10::Tool& tool = catalog.tool(id);
    ASSIGN_OR_RETURN(storage::Connection* const histories, after.HistoriesOf(tool));
    ASSIGN_OR_RETURN(const FiguresByPart becomes,
                     ReadFigures(*histories, tool, snapshot.now, uptime_period));
    AddToolFigures(tool, becomes, sum_after);
    ListDifferences(tool, was, becomes, effect);
  }
  return absl::OkStatus();
}

absl::Status MeasureEffect(const Call& call, const Snapshot& snapshot,
                           storage::Record::Content record, v1::Effect& effect) {
  ASSIGN_OR_RETURN(const auto after,
                   storage::ScratchHistories::After(*snapshot.connection, snapshot.catalog,
                                                    snapshot.revision, {std::move(record)}));
  return MeasureEffect(call, snapshot, *after, after->touched_tools(), std::nullopt, effect);
}

}  // namespace fabtrack::server
