#include "storage/tool_update.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/e10/totals.h"
#include "storage/blocks.h"
#include "storage/changes_json.h"
#include "storage/history_codec.h"
#include "storage/pages.h"

namespace fabtrack::storage {
namespace {

void WriteEpisode(const e10::Tool& tool, e10::PartId part, const e10::Episode& episode,
                  PendingWrites& writes) {
  writes.Add(
      "INSERT INTO episode (tool, part, end_us, start_us, state, came_from, kind, "
      "equipment_repair, nonequipment_repair, pm, reason, culprits) "
      "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''), nullif(?, '[]'))",
      tool.id, part, episode.period.to, episode.period.from, static_cast<int>(episode.state),
      static_cast<int>(episode.came_from), static_cast<int>(episode.kind),
      int{episode.has_equipment_repair}, int{episode.has_nonequipment_repair}, int{episode.has_pm},
      episode.notes->reason, PartsJson(episode.culprits));
}

// An episode's row belongs to the page in which it ends, and an open one's to the last page.
void DeleteEpisodes(const e10::Tool& tool, Period page, PendingWrites& writes) {
  for (size_t part = 0; part < tool.names.size(); ++part) {
    writes.Add("DELETE FROM episode WHERE tool = ? AND part = ? AND end_us BETWEEN ? AND ?",
               tool.id, static_cast<int64_t>(part), page.from,
               page.to == kEndOfTime ? page.to : page.to - 1);
  }
}

// Gathers all that is stored about one page while it is mapped.
class PageObserver : public e10::Tally {
 public:
  PageObserver(const e10::Tool& tool, Micros start, PendingWrites& writes)
      : Tally(tool, start), tool_(&tool), writes_(&writes) {}

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override {
    Tally::OnChange(part, time, before, after);
    if (before.state != after.state) changes_.Add(part, time, after.state);
  }

  void OnEpisodeEnd(e10::PartId part, const e10::Episode& episode) override {
    Tally::OnEpisodeEnd(part, episode);
    WriteEpisode(*tool_, part, episode, *writes_);
  }

  const ChangesJson& changes() const { return changes_; }

 private:
  const e10::Tool* tool_;
  PendingWrites* writes_;
  ChangesJson changes_;
};

class Remapper {
 public:
  Remapper(Connection& connection, const e10::Tool& tool, PendingWrites& writes)
      : connection_(&connection),
        tool_(&tool),
        writes_(&writes),
        blocks_(connection, tool, writes) {}

  absl::Status Run(absl::Span<e10::Arrival> arrivals) {
    while (!arrivals.empty()) RETURN_IF_ERROR(RemapUntilNothingChanges(arrivals));
    blocks_.Finish();
    return absl::OkStatus();
  }

  absl::Status Revise(const std::set<Micros>& page_starts,
                      absl::FunctionRef<bool(std::vector<e10::Input>&)> revise) {
    std::optional<e10::ToolMapper> mapper;  // Present while the page before was mapped again.
    for (Micros time = kBeginningOfTime; time != kEndOfTime;) {
      if (!mapper) {
        const auto next = page_starts.lower_bound(time);
        if (next == page_starts.end()) break;
        time = *next;
      }
      ASSIGN_OR_RETURN(Page page, ReadPage(*connection_, *tool_, time));
      if (revise(page.inputs) || (mapper && mapper->state() != page.checkpoint)) {
        if (!mapper) mapper.emplace(*tool_, std::move(page.checkpoint));
        RETURN_IF_ERROR(ReplacePage(page.period, page.inputs, *mapper));
      } else {
        mapper.reset();
      }
      time = page.period.to;
    }
    blocks_.Finish();
    return absl::OkStatus();
  }

  absl::Status WriteAll(absl::Span<const e10::Input> timeline) {
    e10::ToolState start;
    start.parts.resize(tool_->names.size());
    e10::ToolMapper mapper(*tool_, std::move(start));
    RETURN_IF_ERROR(ReplacePage({kBeginningOfTime, kEndOfTime}, timeline, mapper));
    blocks_.Finish();
    return absl::OkStatus();
  }

 private:
  // Starts at the page of the first arrival, and consumes those of the pages that it passes.
  absl::Status RemapUntilNothingChanges(absl::Span<e10::Arrival>& arrivals) {
    ASSIGN_OR_RETURN(Page page, ReadPage(*connection_, *tool_, arrivals.front().input.time));
    e10::ToolMapper mapper(*tool_, std::move(page.checkpoint));
    while (true) {
      const std::vector<e10::Input> inputs = e10::MergeKeepingRepeats(
          std::move(page.inputs), e10::TakeArrivalsBefore(page.period.to, arrivals));
      RETURN_IF_ERROR(ReplacePage(page.period, inputs, mapper));
      if (page.period.to == kEndOfTime) return absl::OkStatus();
      ASSIGN_OR_RETURN(page, ReadPage(*connection_, *tool_, page.period.to));
      if (page.checkpoint == mapper.state()) return absl::OkStatus();
    }
  }

  // New instants may split the page into several.
  absl::Status ReplacePage(Period period, absl::Span<const e10::Input> inputs,
                           e10::ToolMapper& mapper) {
    DeleteEpisodes(*tool_, period, *writes_);
    while (!period.empty()) {
      const auto* const next = std::find_if(inputs.begin(), inputs.end(), [&](const auto& input) {
        return input.time > period.from && StartsPage(input.time);
      });
      const Micros end = next == inputs.end() ? period.to : next->time;
      RETURN_IF_ERROR(WritePage({period.from, end}, inputs.first(next - inputs.begin()), mapper));
      inputs.remove_prefix(next - inputs.begin());
      period.from = end;
      RETURN_IF_ERROR(writes_->SpillIfHuge());
    }
    return absl::OkStatus();
  }

  absl::Status WritePage(Period period, absl::Span<const e10::Input> inputs,
                         e10::ToolMapper& mapper) {
    Blob checkpoint = {EncodeCheckpoint(mapper.state())};
    PageObserver observer(*tool_, period.from, *writes_);
    mapper.Apply(inputs, observer);
    e10::Revision newest = 0;
    for (const e10::Input& input : inputs) newest = std::max(newest, input.revision);
    writes_->Add(
        "INSERT INTO page (tool, start_us, revision, checkpoint, inputs, epoch_us, changes) "
        "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT (tool, start_us) DO UPDATE "
        "SET revision = ?3, checkpoint = ?4, inputs = ?5, epoch_us = ?6, changes = ?7",
        tool_->id, period.from, newest, std::move(checkpoint), Blob{EncodeInputs(inputs)},
        observer.changes().epoch(), observer.changes().Text());
    if (period.to != kEndOfTime) {
      return blocks_.SetPage(period.from, observer.Until(period.to, mapper.state()));
    }
    for (size_t part = 0; part < tool_->names.size(); ++part) {
      if (const auto& open = mapper.state().parts[part].episode) {
        WriteEpisode(*tool_, static_cast<e10::PartId>(part), *open, *writes_);
      }
    }
    return absl::OkStatus();
  }

  Connection* connection_;
  const e10::Tool* tool_;
  PendingWrites* writes_;
  BlockUpdate blocks_;
};

void NoteHeard(const e10::Input& input, std::vector<Micros>& last_heard) {
  if (!input.IsReport() || input.withdrawn) return;
  last_heard[input.part] = std::max(last_heard[input.part], input.time);
}

}  // namespace

absl::Status UpdateTool(Connection& connection, const e10::Tool& tool,
                        std::vector<e10::Arrival> arrivals, PendingWrites& writes) {
  ASSIGN_OR_RETURN(ToolHead head, ReadHead(connection, tool));
  std::erase_if(arrivals, [&](const e10::Arrival& arrival) {
    return arrival.input.revision <= head.revision;
  });
  if (arrivals.empty()) return absl::OkStatus();

  for (const e10::Arrival& arrival : arrivals) NoteHeard(arrival.input, head.last_heard);
  head.revision = arrivals.back().input.revision;
  WriteHead(tool.id, head, writes);
  e10::SortArrivals(arrivals);
  return Remapper(connection, tool, writes).Run(absl::MakeSpan(arrivals));
}

absl::Status ReviseTool(Connection& connection, const e10::Tool& tool,
                        const std::set<Micros>& page_starts,
                        absl::FunctionRef<bool(std::vector<e10::Input>&)> revise,
                        PendingWrites& writes) {
  return Remapper(connection, tool, writes).Revise(page_starts, revise);
}

void DeleteTimeline(e10::ToolId tool, PendingWrites& writes) {
  writes.Add("DELETE FROM page WHERE tool = ?", tool);
  writes.Add("DELETE FROM block WHERE tool = ?", tool);
  writes.Add("DELETE FROM episode WHERE tool = ?", tool);
}

absl::Status WriteTimeline(Connection& connection, const e10::Tool& tool,
                           absl::Span<const e10::Input> timeline, e10::Revision revision,
                           PendingWrites& writes) {
  WriteHead(tool.id, {revision, LastHeardIn(timeline, tool)}, writes);
  if (timeline.empty()) return absl::OkStatus();
  return Remapper(connection, tool, writes).WriteAll(timeline);
}

std::vector<Micros> LastHeardIn(absl::Span<const e10::Input> timeline, const e10::Tool& tool) {
  std::vector<Micros> last_heard(tool.names.size(), kBeginningOfTime);
  for (const e10::Input& input : timeline) NoteHeard(input, last_heard);
  return last_heard;
}

void WriteHead(e10::ToolId tool, const ToolHead& head, PendingWrites& writes) {
  writes.Add("REPLACE INTO tool_head (tool, revision, last_heard) VALUES (?, ?, ?)", tool,
             head.revision, Blob{EncodeLastHeard(head.last_heard)});
}

}  // namespace fabtrack::storage
