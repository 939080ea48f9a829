#include "storage/queries.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/algorithm/container.h"
#include "core/base/status_macros.h"
#include "storage/blocks.h"
#include "storage/history_codec.h"
#include "storage/replay.h"

namespace fabtrack::storage {
namespace {

// Completes an episode that a replay saw only the beginning of.
absl::Status ReadFinalClass(Connection& connection, const e10::Tool& tool, e10::PartId part,
                            e10::Episode& episode) {
  bool found = false;
  RETURN_IF_ERROR(connection.ForEachRow(
      "SELECT start_us, equipment_repair, nonequipment_repair, pm FROM episode "
      "WHERE tool = ? AND part = ? AND end_us > ? ORDER BY end_us LIMIT 1",
      {tool.id, part, episode.period.from}, [&](const Cursor& row) {
        found = row.Integer(0) == episode.period.from;
        episode.has_equipment_repair = row.Integer(1) != 0;
        episode.has_nonequipment_repair = row.Integer(2) != 0;
        episode.has_pm = row.Integer(3) != 0;
        return absl::OkStatus();
      }));
  return found ? absl::OkStatus() : DamagedHistories("the list of episodes");
}

// Adds `sign` times the totals from the start of the page of `time` up to `time`, with the episodes
// that are open then. Returns the replay, which stands at `time`.
absl::StatusOr<Replay> AddEdge(Connection& connection, const e10::Tool& tool, Micros time, int sign,
                               e10::ToolTotals& sum) {
  ASSIGN_OR_RETURN(Replay replay, Replay::FromPageOf(connection, tool, time));
  e10::Tally tally(tool, replay.page().from);
  RETURN_IF_ERROR(replay.AdvanceTo(time, tally));
  e10::Accumulate(tally.Until(time, replay.state()), sign, sum);
  for (size_t i = 0; i < sum.size(); ++i) {
    const auto part = static_cast<e10::PartId>(i);
    if (std::optional<e10::Episode> open = replay.state().parts[part].episode) {
      RETURN_IF_ERROR(ReadFinalClass(connection, tool, part, *open));
      e10::CountEpisode(tool, part, *open, sign, sum);
    }
  }
  return replay;
}

// Adds the totals of `period`, which is not empty. Returns a replay that stands at its end.
absl::StatusOr<Replay> AddPeriod(Connection& connection, const e10::Tool& tool, Period period,
                                 e10::ToolTotals& sum) {
  ASSIGN_OR_RETURN(const Replay start, AddEdge(connection, tool, period.from, -1, sum));
  ASSIGN_OR_RETURN(Replay end, AddEdge(connection, tool, period.to, +1, sum));
  RETURN_IF_ERROR(AddBlocks(connection, tool, {start.page().from, end.page().from}, sum));
  return end;
}

std::vector<Micros> TrackedTimes(const e10::ToolTotals& totals) {
  std::vector<Micros> times;
  times.reserve(totals.size());
  for (const e10::Totals& each : totals) times.push_back(each.TrackedTime());
  return times;
}

class StayCollector : public e10::Observer {
 public:
  StayCollector(e10::PartId part, Micros start) : part_(part), since_(start) {}

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override {
    if (part == part_ && before.state != after.state) End(before.state, time);
  }

  void End(const e10::EntityState& state, Micros time) {
    const Period period = {std::exchange(since_, time), time};
    if (state.code.tracked() && !period.empty()) stays_.push_back({period, state});
  }

  std::vector<Stay>& stays() { return stays_; }

 private:
  e10::PartId part_;
  Micros since_;
  std::vector<Stay> stays_;
};

}  // namespace

absl::StatusOr<e10::ToolTotals> ReadTotals(Connection& connection, const e10::Tool& tool,
                                           Period period) {
  e10::ToolTotals sum(tool.names.size());
  if (!period.empty()) RETURN_IF_ERROR(AddPeriod(connection, tool, period, sum).status());
  return sum;
}

absl::StatusOr<TotalsAndTail> ReadTotalsAndTail(Connection& connection, const e10::Tool& tool,
                                                Period period, Micros tail_start) {
  TotalsAndTail read = {e10::ToolTotals(tool.names.size())};
  if (period.empty()) return read;
  ASSIGN_OR_RETURN(const Replay end, AddPeriod(connection, tool, period, read.totals));
  if (tail_start >= period.to) return read;
  const auto is_steady = [&](const e10::PartState& part) { return part.basic_since <= tail_start; };
  if (tail_start <= period.from) {
    read.tail = TrackedTimes(read.totals);
  } else if (absl::c_all_of(end.state().parts, is_steady)) {
    for (const e10::PartState& part : end.state().parts) {
      read.tail.push_back(part.condition.state.code.tracked() ? period.to - tail_start : 0);
    }
  } else {
    ASSIGN_OR_RETURN(const auto tail, ReadTotals(connection, tool, {tail_start, period.to}));
    read.tail = TrackedTimes(tail);
  }
  return read;
}

absl::StatusOr<std::vector<Stay>> ReadStays(Connection& connection, const e10::Tool& tool,
                                            e10::PartId part, Period period, size_t limit,
                                            View view) {
  if (period.empty()) return std::vector<Stay>();
  ASSIGN_OR_RETURN(Replay replay, Replay::FromPageOf(connection, tool, period.from));
  if (view == View::kOriginal) replay.IgnoreAmendmentsOf(part);
  RETURN_IF_ERROR(replay.SkipTo(period.from));
  StayCollector collector(part, period.from);
  for (Micros reached = period.from; reached < period.to && collector.stays().size() < limit;) {
    reached = std::min(period.to, replay.page().to);
    RETURN_IF_ERROR(replay.AdvanceTo(reached, collector));
  }
  collector.End(replay.state().parts[part].condition.state, period.to);
  collector.stays().resize(std::min(limit, collector.stays().size()));
  return std::move(collector.stays());
}

absl::StatusOr<Present> ReadPresent(Connection& connection, const e10::Tool& tool, Micros now) {
  ASSIGN_OR_RETURN(ToolHead head, ReadHead(connection, tool));
  const Micros time = std::max(now, *absl::c_max_element(head.last_heard));
  ASSIGN_OR_RETURN(Replay replay, Replay::FromPageOf(connection, tool, time));
  RETURN_IF_ERROR(replay.SkipTo(time + 1));
  return Present{time, replay.state(), std::move(head.last_heard)};
}

absl::StatusOr<std::vector<e10::ToolId>> ToolsWithNews(Connection& connection,
                                                       const e10::Catalog& catalog,
                                                       e10::Revision known) {
  std::vector<e10::ToolId> tools;
  RETURN_IF_ERROR(connection.ForEachRow(
      "SELECT tool FROM tool_head WHERE revision > ? AND +tool BETWEEN 0 AND ?",
      {known, std::ssize(catalog.tools()) - 1}, [&](const Cursor& row) {
        tools.push_back(static_cast<e10::ToolId>(row.Integer(0)));
        return absl::OkStatus();
      }));
  absl::c_sort(tools);
  return tools;
}

absl::StatusOr<e10::News> ReadNews(Connection& connection, const e10::Tool& tool,
                                   e10::Revision known, Period elapsed, Micros present,
                                   size_t max_changes) {
  std::set<Micros> new_pages;
  RETURN_IF_ERROR(connection.ForEachRow(
      "SELECT start_us FROM page INDEXED BY page_by_revision WHERE tool = ? AND revision > ?",
      {tool.id, known}, [&](const Cursor& row) {
        new_pages.insert(row.Integer(0));
        return absl::OkStatus();
      }));
  for (const Micros instant : e10::DatedChanges(tool, elapsed)) {
    ASSIGN_OR_RETURN(const Page page, ReadPage(connection, tool, instant));
    new_pages.insert(page.period.from);
  }

  e10::RevisionDiff diff(tool, known, elapsed);
  Micros reached = kBeginningOfTime;
  while (reached <= present) {
    const bool skip = diff.converged();
    if (skip) {
      const auto next = new_pages.lower_bound(reached);
      if (next == new_pages.end() || *next > present) break;
      reached = *next;
    }
    if (diff.change_count() >= max_changes) return std::move(diff).GiveUpAt(reached);
    ASSIGN_OR_RETURN(Page page, ReadPage(connection, tool, reached));
    if (skip) diff.SkipTo(page.checkpoint);
    std::erase_if(page.inputs, [&](const e10::Input& input) { return input.time > present; });
    diff.Apply(page.inputs);
    reached = page.period.to;
  }
  return std::move(diff).Finish(/*more_was_known=*/reached <= present);
}

}  // namespace fabtrack::storage
