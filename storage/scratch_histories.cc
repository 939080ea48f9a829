#include "storage/scratch_histories.h"

#include <utility>

#include "absl/memory/memory.h"
#include "core/base/status_macros.h"
#include "storage/catalog_update.h"
#include "storage/round.h"
#include "storage/schema.h"
#include "storage/tool_update.h"

namespace fabtrack::storage {

ScratchHistories::ScratchHistories(Connection& connection,
                                   std::shared_ptr<const e10::Catalog> stored, Revision last)
    : connection_(&connection),
      stored_(std::move(stored)),
      last_(last),
      catalog_(std::make_shared<e10::Catalog>(*stored_)) {}

absl::StatusOr<std::unique_ptr<ScratchHistories>> ScratchHistories::AsOf(
    Connection& connection, std::shared_ptr<const e10::Catalog> stored, Revision last) {
  auto past = absl::WrapUnique(new ScratchHistories(connection, std::move(stored), last));
  ASSIGN_OR_RETURN(past->corrections_, Corrections::Load(connection, last));
  RETURN_IF_ERROR(ApplyEntityChanges(connection, past->corrections_, last, *past->catalog_));
  return past;
}

absl::StatusOr<std::unique_ptr<ScratchHistories>> ScratchHistories::After(
    Connection& connection, std::shared_ptr<const e10::Catalog> stored, Revision last,
    std::vector<Record::Content> records) {
  auto future = absl::WrapUnique(new ScratchHistories(connection, std::move(stored), last));
  Corrections& corrections = future->corrections_;
  ASSIGN_OR_RETURN(corrections, Corrections::Load(connection, last));
  Revision revision = last;
  auto next = records.begin();
  for (; next != records.end() && EffectOf(*next) == Effect::kCorrecting; ++next) {
    const Record record = {.revision = ++revision, .content = std::move(*next)};
    corrections.Add(record);
    const Correction* const subject = corrections.SubjectOf(record);
    if (subject == nullptr) continue;
    std::vector<e10::ToolId> tools;
    if (const Retraction* retraction = subject->retraction()) {
      tools = ToolsOf(*retraction, *future->catalog_);
    } else {
      RETURN_IF_ERROR(ApplyEntityChanges(connection, corrections, last, *future->catalog_));
      tools = ToolsWithEntityChanges(*future->stored_, *future->catalog_);
    }
    future->touched_.insert(tools.begin(), tools.end());
  }

  std::shared_ptr<const e10::Catalog> with_new_names = future->catalog_;
  Round round(with_new_names);
  for (; next != records.end(); ++next)
    round.Add({.revision = ++revision, .content = std::move(*next)});
  if (with_new_names != future->catalog_) *future->catalog_ = *with_new_names;
  future->arrivals_ = std::move(round.arrivals_by_tool());
  for (size_t id = 0; id < future->arrivals_.size(); ++id) {
    if (!future->arrivals_[id].empty()) future->touched_.insert(static_cast<e10::ToolId>(id));
    e10::SortArrivals(future->arrivals_[id]);
  }
  return future;
}

absl::Status ScratchHistories::FindEntitiesOf(e10::ToolId tool) {
  ASSIGN_OR_RETURN(const bool differs, Differs(tool));
  if (!differs) return absl::OkStatus();
  const e10::Tool& entry = catalog_->tool(tool);
  // Only a correction can make an entity exist that the catalog does not have.
  const bool corrected = touched_.contains(tool) || tool >= stored_->tools().size() ||
                         stored_->tool(tool).corrected > last_;
  std::set<e10::PartId> in_doubt;
  for (size_t i = 0; i < entry.names.size(); ++i) {
    const auto part = static_cast<e10::PartId>(i);
    if (!corrected && !entry.Exists(part)) continue;
    if (!entry.Declares(part)) in_doubt.insert(part);
    catalog_->SetExists({tool, part}, true);
  }
  for (const e10::Arrival& arrival : ArrivalsOf(tool)) {
    if (arrival.input.IsReport()) in_doubt.erase(arrival.input.part);
  }
  ASSIGN_OR_RETURN(const std::set<e10::PartId> absent,
                   ReaderOf(tool).PartsWithNothing(std::move(in_doubt)));
  for (const e10::PartId part : absent) catalog_->SetExists({tool, part}, false);
  return absl::OkStatus();
}

absl::StatusOr<Connection*> ScratchHistories::HistoriesOf(const e10::Tool& tool) {
  if (const auto known = known_.find(tool.id); known != known_.end()) return known->second;
  ASSIGN_OR_RETURN(const bool differs, Differs(tool.id));
  if (!differs) return known_[tool.id] = connection_;
  if (scratch_ == nullptr) {
    ASSIGN_OR_RETURN(std::unique_ptr<Connection> scratch, Connection::Open(""));
    RETURN_IF_ERROR(scratch->Execute("PRAGMA journal_mode = OFF; PRAGMA secure_delete = OFF"));
    RETURN_IF_ERROR(ResetHistories(*scratch));
    scratch_ = std::move(scratch);
  }
  RETURN_IF_ERROR(Map(tool, *scratch_));
  return known_[tool.id] = scratch_.get();
}

ToolReader ScratchHistories::ReaderOf(e10::ToolId tool) {
  if (!reader_) {
    reader_.emplace(*connection_, Journal(*connection_), *stored_,
                    Viewpoint{catalog_.get(), &corrections_, last_});
  }
  return reader_->ForTool(tool);
}

absl::StatusOr<bool> ScratchHistories::Differs(e10::ToolId tool) {
  if (touched_.contains(tool) || tool >= stored_->tools().size()) return true;
  ASSIGN_OR_RETURN(
      const auto later,
      connection_->Integer("SELECT 1 FROM tool_head WHERE tool = ?1 AND revision > ?2 UNION ALL "
                           "SELECT 1 FROM reading_head WHERE tool = ?1 AND revision > ?2",
                           {tool, last_}));
  return later.has_value();
}

absl::Span<e10::Arrival> ScratchHistories::ArrivalsOf(e10::ToolId tool) {
  return tool < arrivals_.size() ? absl::MakeSpan(arrivals_[tool]) : absl::Span<e10::Arrival>();
}

absl::Status ScratchHistories::Map(const e10::Tool& tool, Connection& scratch) {
  const ToolReader reader = ReaderOf(tool.id);
  ASSIGN_OR_RETURN(std::vector<e10::Input> timeline, reader.ReadTimeline());
  if (const absl::Span<e10::Arrival> arrivals = ArrivalsOf(tool.id); !arrivals.empty()) {
    timeline = e10::MergeKeepingRepeats(std::move(timeline), arrivals);
  }
  WriteLock unshared;
  PendingWrites writes(scratch, unshared);
  RETURN_IF_ERROR(WriteTimeline(scratch, tool, timeline, last_, writes));

  ReadingRows last_readings;
  for (size_t part = 0; part < tool.names.size(); ++part) {
    const e10::EntityId entity = {tool.id, static_cast<e10::PartId>(part)};
    ASSIGN_OR_RETURN(const Micros time, reader.LastReadingOf(entity.part));
    if (IsReal(time)) last_readings.Add({entity, entity}, {last_}, {.time = time});
  }
  RETURN_IF_ERROR(std::move(last_readings).Write(writes));
  return writes.Commit();
}

}  // namespace fabtrack::storage
