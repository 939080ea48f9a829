#include "storage/projection.h"

#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "storage/catalog_store.h"
#include "storage/entity_update.h"
#include "storage/retraction_update.h"
#include "storage/round.h"
#include "storage/schema.h"
#include "storage/tool_update.h"

namespace fabtrack::storage {
namespace {

// Bounds a round's memory where events are very short.
constexpr size_t kRoundArrivals = 400'000;

}  // namespace

absl::Status Projection::Load() {
  ASSIGN_OR_RETURN(StoredCatalog stored, ReadCatalog(*histories_));
  ASSIGN_OR_RETURN(const Revision last, journal_.LastRevision());
  if (stored.revision < 0 || stored.revision > last) {
    return absl::DataLossError(
        "the histories are ahead of the journal, which may have lost records; restore the database "
        "from a backup, or go on from what the journal has with `fabtrack rebuild`");
  }
  ASSIGN_OR_RETURN(corrections_, Corrections::Load(journal_.connection(), stored.revision));
  if (corrections_.entity_change_count() > 0) stored.catalog.SetAliases(corrections_.MakeAliases());
  revision_ = stored.revision;
  catalog_ = std::make_shared<const e10::Catalog>(std::move(stored.catalog));
  return absl::OkStatus();
}

absl::Status Projection::Reset() {
  const std::lock_guard writing(*lock_);
  RETURN_IF_ERROR(histories_->Transact([&] { return ResetHistories(*histories_); }));
  revision_ = 0;
  corrections_ = {};
  catalog_ = std::make_shared<const e10::Catalog>();
  return absl::OkStatus();
}

absl::Status Projection::RunRound(Revision last) {
  Round round(catalog_);
  Revision reached = revision_;
  for (size_t bytes = 0;
       reached < last && bytes < kRoundBytes && round.arrival_count() < kRoundArrivals;) {
    ASSIGN_OR_RETURN(StoredRecord stored, journal_.Read(reached + 1));
    if (EffectOf(stored.record.content) == Effect::kCorrecting) {
      if (reached == revision_) return Correct(stored.record);
      break;
    }
    ++reached;
    bytes += stored.bytes;
    round.Add(std::move(stored.record));
  }

  PendingWrites writes(*histories_, *lock_);
  e10::ToolId next_tool = 0;
  for (std::vector<e10::Arrival>& arrivals : round.arrivals_by_tool()) {
    const e10::Tool& tool = catalog_->tool(next_tool++);
    if (arrivals.empty()) continue;
    RETURN_IF_ERROR(UpdateTool(*histories_, tool, std::move(arrivals), writes));
    RETURN_IF_ERROR(writes.CommitIfDue());
  }
  RETURN_IF_ERROR(std::move(round.readings()).Write(writes));
  for (const e10::ToolId id : round.ChangedTools()) WriteTool(catalog_->tool(id), writes);
  WritePlant(*catalog_, reached, writes);
  RETURN_IF_ERROR(writes.Commit());
  revision_ = reached;
  return absl::OkStatus();
}

absl::Status Projection::Correct(const Record& record) {
  const Revision revision = record.revision;
  corrections_.Add(record);
  const Correction* const subject = corrections_.SubjectOf(record);
  if (subject == nullptr) return DamagedRecord(revision);

  PendingWrites writes(*histories_, *lock_);
  e10::Catalog catalog;
  if (const Retraction* retraction = subject->retraction()) {
    catalog = *catalog_;
    RETURN_IF_ERROR(
        ApplyRetraction(*histories_, journal_, *retraction, corrections_, catalog, writes));
  } else {
    ASSIGN_OR_RETURN(catalog,
                     ApplyEntityChange(*histories_, journal_, corrections_, *catalog_, writes));
  }
  WritePlant(catalog, revision, writes);
  RETURN_IF_ERROR(writes.Commit());
  revision_ = revision;
  catalog_ = std::make_shared<const e10::Catalog>(std::move(catalog));
  return absl::OkStatus();
}

}  // namespace fabtrack::storage
