#include "storage/retraction_update.h"

#include <algorithm>
#include <array>
#include <ranges>
#include <set>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "storage/catalog_store.h"
#include "storage/catalog_update.h"
#include "storage/timeline_reader.h"
#include "storage/tool_update.h"

namespace fabtrack::storage {
namespace {

// The first and the last batch that a retraction withdraws or puts in force.
std::pair<Revision, Revision> SpanOfBatches(const Retraction& retraction) {
  std::pair<Revision, Revision> span = {INT64_MAX, 0};
  for (const RevisionSet* set : {&retraction.revisions, &retraction.activated}) {
    if (set->empty()) continue;
    span = {std::min(span.first, set->bounds().front()),
            std::max(span.second, set->bounds().back())};
  }
  return span;
}

// Updates one tool.
class ToolRetraction {
 public:
  ToolRetraction(Connection& histories, const e10::Tool& tool, ToolReader reader,
                 const Retraction& retraction, PendingWrites& writes)
      : histories_(&histories),
        tool_(&tool),
        reader_(std::move(reader)),
        period_(retraction.period),
        batches_(SpanOfBatches(retraction)),
        writes_(&writes) {}

  // `revision` is that of the record that made the change. Returns for each part whether it exists.
  absl::StatusOr<std::vector<bool>> Run(Revision revision) {
    ASSIGN_OR_RETURN(head_, ReadHead(*histories_, *tool_));
    RETURN_IF_ERROR(RevisePages());
    RETURN_IF_ERROR(FindLastHeardAgain());
    head_.revision = revision;
    WriteHead(tool_->id, head_, *writes_);
    writes_->Add("UPDATE reading_head SET revision = ? WHERE tool = ?", revision, tool_->id);

    std::vector<bool> exists;
    for (size_t i = 0; i < tool_->names.size(); ++i) {
      const auto part = static_cast<e10::PartId>(i);
      exists.push_back(IsReal(head_.last_heard[part]) || tool_->Declares(part));
      if (!exists.back()) {
        ASSIGN_OR_RETURN(const Micros last_reading, reader_.LastReadingOf(part));
        exists.back() = IsReal(last_reading);
      }
      RETURN_IF_ERROR(ReviseReadings(part));
    }
    return exists;
  }

 private:
  absl::Status RevisePages() {
    std::set<Micros> starts;
    RETURN_IF_ERROR(histories_->ForEachRow(
        "SELECT start_us FROM page INDEXED BY page_by_revision "
        "WHERE tool = ?1 AND revision >= ?2 AND start_us < ?4 "
        "AND start_us >= (SELECT max(start_us) FROM page WHERE tool = ?1 AND start_us <= ?3)",
        {tool_->id, batches_.first, period_.from, period_.to}, [&](const Cursor& row) {
          starts.insert(row.Integer(0));
          return absl::OkStatus();
        }));
    return ReviseTool(
        *histories_, *tool_, starts,
        [&](std::vector<e10::Input>& inputs) { return Revise(inputs); }, *writes_);
  }

  bool Revise(std::vector<e10::Input>& inputs) {
    bool changed = false;
    for (e10::Input& input : inputs) {
      if (!reader_.Rejudge(input)) continue;
      changed = true;
      Micros& heard = head_.last_heard[input.part];
      if (!input.IsReport() || input.time < heard) continue;
      if (!input.withdrawn) {
        heard = input.time;
        lost_last_word_.erase(input.part);
      } else if (input.time == heard) {
        lost_last_word_.insert(input.part);
      }
    }
    if (changed) e10::JudgeTies(absl::MakeSpan(inputs));
    return changed;
  }

  // Searches backwards. The pages may not have been written yet, so their inputs are judged anew.
  absl::Status FindLastHeardAgain() {
    Micros time = kBeginningOfTime;
    for (const e10::PartId part : lost_last_word_) {
      time = std::max(time, std::exchange(head_.last_heard[part], kBeginningOfTime));
    }
    while (!lost_last_word_.empty() && time > kBeginningOfTime) {
      ASSIGN_OR_RETURN(Page page, ReadPage(*histories_, *tool_, time));
      for (auto& input : std::views::reverse(page.inputs)) {
        if (!input.IsReport() || !lost_last_word_.contains(input.part)) continue;
        reader_.Rejudge(input);
        if (input.withdrawn) continue;
        head_.last_heard[input.part] = input.time;
        lost_last_word_.erase(input.part);
      }
      time = page.period.from - 1;
    }
    return absl::OkStatus();
  }

  absl::Status ReviseReadings(e10::PartId part) {
    std::vector<std::array<int64_t, 4>> changed;  // The rest of the key of each row.
    RETURN_IF_ERROR(histories_->ForEachRow(
        "SELECT withdrawn, time_us, revision, place, sent_as / 65536, sent_as % 65536, staged "
        "FROM reading WHERE tool = ? AND part = ? AND withdrawn IN (0, 1) "
        "AND time_us >= ? AND time_us < ? AND revision BETWEEN ? AND ?",
        {tool_->id, part, period_.from, period_.to, batches_.first, batches_.second},
        [&](const Cursor& row) {
          const e10::EntityId name = {static_cast<e10::ToolId>(row.Integer(4)),
                                      static_cast<e10::PartId>(row.Integer(5))};
          const ItemFacts reading = {row.Integer(2), row.Integer(1), row.Integer(6) != 0};
          if (reader_.IsWithdrawn(name, reading) != (row.Integer(0) != 0)) {
            changed.push_back({row.Integer(0), row.Integer(1), row.Integer(2), row.Integer(3)});
          }
          return absl::OkStatus();
        }));
    for (const auto& [withdrawn, time, revision, place] : changed) {
      writes_->Add(
          "UPDATE reading SET withdrawn = 1 - withdrawn WHERE tool = ? AND part = ? "
          "AND withdrawn = ? AND time_us = ? AND revision = ? AND place = ?",
          tool_->id, part, withdrawn, time, revision, place);
      RETURN_IF_ERROR(writes_->SpillIfHuge());
    }
    return absl::OkStatus();
  }

  Connection* histories_;
  const e10::Tool* tool_;
  ToolReader reader_;
  Period period_;
  std::pair<Revision, Revision> batches_;
  PendingWrites* writes_;
  ToolHead head_;
  std::set<e10::PartId> lost_last_word_;  // The parts whose latest event has been withdrawn.
};

absl::Status ReviseWipLevels(Connection& histories, const Retraction& retraction,
                             const Corrections& corrections, PendingWrites& writes) {
  const auto [first, last] = SpanOfBatches(retraction);
  return histories.ForEachRow(
      "SELECT revision, time_us, staged, withdrawn, name_hash, place FROM wip "
      "WHERE revision BETWEEN ? AND ?",
      {first, last}, [&](const Cursor& row) {
        const ItemFacts level = {row.Integer(0), row.Integer(1), row.Integer(2) != 0};
        if (IsWithdrawn(level, corrections.RetractionsOfWip()) != (row.Integer(3) != 0)) {
          writes.Add(
              "UPDATE wip SET withdrawn = 1 - withdrawn WHERE name_hash = ? AND withdrawn = ? "
              "AND time_us = ? AND revision = ? AND place = ?",
              row.Integer(4), row.Integer(3), level.time, level.revision, row.Integer(5));
        }
        return absl::OkStatus();
      });
}

}  // namespace

absl::Status ApplyRetraction(Connection& histories, Journal journal, const Retraction& retraction,
                             const Corrections& corrections, e10::Catalog& catalog,
                             PendingWrites& writes) {
  const Revision revision = corrections.last();
  const TimelineReader reader(histories, journal, catalog, {&catalog, &corrections, revision});
  for (const e10::ToolId id : ToolsOf(retraction, catalog)) {
    ASSIGN_OR_RETURN(
        const std::vector<bool> exists,
        ToolRetraction(histories, catalog.tool(id), reader.ForTool(id), retraction, writes)
            .Run(revision));
    for (size_t part = 0; part < exists.size(); ++part) {
      catalog.SetExists({id, static_cast<e10::PartId>(part)}, exists[part]);
    }
    catalog.MarkCorrected(id, revision);
    WriteTool(catalog.tool(id), writes);
    if (retraction.replacement == 0) RETURN_IF_ERROR(writes.CommitIfDue());
  }
  return ReviseWipLevels(histories, retraction, corrections, writes);
}

}  // namespace fabtrack::storage
