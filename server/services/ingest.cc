#include "server/services/ingest.h"

#include <spdlog/spdlog.h>

#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/base/meters.h"
#include "server/services/imports.h"
#include "server/services/screening.h"
#include "server/wire/fingerprint.h"

namespace fabtrack::server {
namespace {

// A batch on its way into the journal.
class Intake {
 public:
  Intake(const v1::Batch& wire, Micros future_margin, Repeated<v1::Warning>& warnings)
      : events_(wire.events(), 0, refusals_),
        readings_(wire.readings(), wire.events_size(), refusals_),
        wip_levels_(wire.wip_levels(), wire.events_size() + wire.readings_size(), refusals_),
        future_margin_(future_margin),
        warnings_(&warnings) {}

  // Leaves out the items that were stored when the same batch came before.
  void Omit(const storage::EventBatch& stored) {
    events_.Omit(stored.events);
    readings_.Omit(stored.readings);
    wip_levels_.Omit(stored.wip_levels);
  }

  // How many items are still in the running.
  size_t size() const {
    return events_.items.size() + readings_.items.size() + wip_levels_.items.size();
  }

  // Moves what the plant and the clock let in to `batch`, and says in `receipt` why not the rest.
  void AdmitTo(storage::EventBatch& batch, Turn& turn, storage::Receipt& receipt) {
    turn.instants().Begin(turn.journal().connection(), turn.catalog(), batch, turn.next_revision());
    std::vector<bool> dropped;  // For each admitted event.
    events_.Sift([&](const e10::Event& event) { return AdmitEvent(event, turn, dropped); },
                 refusals_);
    readings_.Sift(
        [&](const storage::EntityReading& reading) {
          std::optional<e10::EntityId> entity;
          return AdmitNamed(reading, turn, entity);
        },
        refusals_);
    if (!wip_levels_.items.empty()) AdmitWipLevels(turn);
    receipt.stored = static_cast<int32_t>(size());
    receipt.overruled = turn.instants().Finish();

    batch.events = std::move(events_.items);
    size_t next = 0;
    std::erase_if(batch.events, [&](const e10::Event& /*event*/) { return dropped[next++]; });
    batch.readings = std::move(readings_.items);
    batch.wip_levels = std::move(wip_levels_.items);
    receipt.refusals = std::move(refusals_);
  }

 private:
  // Sets `entity` unless it objects.
  template <typename Item>
  std::optional<Objection> AdmitNamed(const Item& item, Turn& turn,
                                      std::optional<e10::EntityId>& entity) {
    e10::Catalog& catalog = turn.catalog();
    entity = catalog.Find(item.entity);
    if (auto objection = Admit(item, entity, catalog, turn.now(), future_margin_)) return objection;
    if (!entity) WarnIfSimilar(item.entity, catalog, turn.similar_names(), *warnings_);
    // Even an alias of a known entity may be a new name, which takes a place as in the projector.
    if (!entity || catalog.NameOf(*entity) != item.entity) entity = catalog.Add(item.entity);
    return std::nullopt;
  }

  std::optional<Objection> AdmitEvent(const e10::Event& event, Turn& turn,
                                      std::vector<bool>& dropped) {
    std::optional<e10::EntityId> entity;
    if (auto objection = AdmitNamed(event, turn, entity)) return objection;
    const InstantIndex::Verdict verdict =
        turn.instants().Judge(event, entity.value_or(e10::EntityId()));
    if (verdict != InstantIndex::Verdict::kRefuse) {
      WarnIfRetired(event, entity.value_or(e10::EntityId()), turn.catalog(), *warnings_);
      dropped.push_back(verdict == InstantIndex::Verdict::kDrop);
      return std::nullopt;
    }
    return Objection{
        v1::Refusal::CODE_STUCK_CLOCK,
        absl::StrCat("time: ", Quote(event.entity), " already has ", kMaxReportsPerInstant,
                     " events at ", FormatTime(event.time), ", or its tool ",
                     kMaxToolReportsPerInstant, "; the sender's clock seems to be stuck")};
  }

  void AdmitWipLevels(Turn& turn) {
    e10::NameMap<bool> unknown;
    for (const storage::WipLevel& level : wip_levels_.items) unknown[level.tool_set] = true;
    e10::NameMap<bool> tool_sets;
    for (const e10::Tool& tool : turn.catalog().tools()) {
      for (const auto& [revision, each] : tool.definitions) {
        tool_sets.insert(unknown.extract(each.layout->definition.tool_set));
      }
      if (unknown.empty()) break;
    }
    wip_levels_.Sift(
        [&](const auto& level) { return Admit(level, tool_sets, turn.now(), future_margin_); },
        refusals_);
  }

  Refusals refusals_;
  Screening<e10::Event> events_;
  Screening<storage::EntityReading> readings_;
  Screening<storage::WipLevel> wip_levels_;
  Micros future_margin_;
  Repeated<v1::Warning>* warnings_;
};

absl::Status CheckSource(absl::string_view field, const std::string& source) {
  if (source.empty()) return At(field, absl::InvalidArgumentError("a name is required"));
  return At(field, CheckText(source, e10::kMaxNameBytes));
}

// A number that was used before for other events would lose these silently, were it taken for a
// resend.
absl::Status CheckIsResend(const v1::Batch& batch, const storage::Receipt& first,
                           uint64_t fingerprint) {
  if (IsResend(batch, fingerprint, first)) return absl::OkStatus();
  return absl::AlreadyExistsError(absl::StrCat(
      "batch ", batch.sequence(), " of source ", Quote(batch.source()),
      " was stored with other events; number this one after the last that GetSource gives"));
}

int CountItems(const v1::Batch& batch) {
  return batch.events_size() + batch.readings_size() + batch.wip_levels_size();
}

// It does not depend on the plant or the clock, which may let in other items of a resend.
uint64_t FingerprintWellFormedItems(const v1::Batch& batch) {
  Refusals ignored;
  return storage::FingerprintContent(
      {.source = batch.source(),
       .events = Screening<e10::Event>(batch.events(), 0, ignored).items,
       .readings = Screening<storage::EntityReading>(batch.readings(), 0, ignored).items,
       .wip_levels = Screening<storage::WipLevel>(batch.wip_levels(), 0, ignored).items});
}

// Fills in `receipt`, which comes with the batch's fingerprint. Returns whether the batch is a
// duplicate.
absl::StatusOr<bool> StoreInTurn(const Call& call, const v1::Batch& batch, Intake& intake,
                                 Turn& turn, storage::Receipt& receipt) {
  const bool sequenced = batch.sequence() != 0;
  if (sequenced) {
    ASSIGN_OR_RETURN(auto first, turn.journal().FindReceipt(batch.source(), batch.sequence()));
    if (first) {
      RETURN_IF_ERROR(CheckIsResend(batch, *first, std::exchange(receipt, *first).fingerprint));
      return true;
    }
  }
  const bool known_by_content = !sequenced && batch.import_id() == 0;
  const auto fingerprint = [&] { return FingerprintWellFormedItems(batch); };
  std::vector<Revision> retracted;
  if (known_by_content) retracted = turn.corrections().RetractedCopiesOf(fingerprint);
  // What was refused the first time was never retracted, and gets its chance now.
  for (const Revision revision : retracted) {
    if (intake.size() == 0) break;
    ASSIGN_OR_RETURN(const storage::StoredRecord copy, turn.journal().Read(revision));
    if (const auto* stored = std::get_if<storage::EventBatch>(&copy.record.content))
      intake.Omit(*stored);
  }

  storage::EventBatch admitted = {batch.source(), batch.sequence()};
  if (batch.import_id() != 0) {
    admitted.import_id = batch.import_id();
    ASSIGN_OR_RETURN(admitted.staged, CheckImportIsOpen(call, batch.import_id(), turn));
  }
  intake.AdmitTo(admitted, turn, receipt);
  if (receipt.stored == 0 && !sequenced) return !retracted.empty();
  if (known_by_content && receipt.stored < CountItems(batch)) admitted.fingerprint = fingerprint();
  ASSIGN_OR_RETURN(receipt.revision, turn.Append(call.caller, std::move(admitted)));
  if (sequenced) RETURN_IF_ERROR(turn.AddReceipt(batch.source(), batch.sequence(), receipt));
  return false;
}

absl::Status Store(const Call& call, const v1::Batch& batch, v1::Ack& ack) {
  const bool sequenced = batch.sequence() != 0;
  if (batch.sequence() < 0) return absl::InvalidArgumentError("batch.sequence: is negative");
  if (sequenced || !batch.source().empty()) {
    RETURN_IF_ERROR(CheckSource("batch.source", batch.source()));
  }
  const int count = CountItems(batch);
  RETURN_IF_ERROR(CheckItemCount("batch", count));
  Intake intake(batch, call.future_margin, *ack.mutable_warnings());
  storage::Receipt receipt;
  if (sequenced) receipt.fingerprint = FingerprintOf(batch);

  RETURN_IF_ERROR(call.tracker->Write([&](Turn& turn) -> absl::Status {
    ASSIGN_OR_RETURN(const bool duplicate, StoreInTurn(call, batch, intake, turn, receipt));
    ack.set_duplicate(duplicate);
    return absl::OkStatus();
  }));

  if (!receipt.refusals.empty() && !ack.duplicate()) {
    spdlog::warn("refused {} of {} items from source {}; the first: {}", receipt.refusals.size(),
                 count, Quote(batch.source()), receipt.refusals.front().reason);
  }
  if (ack.duplicate()) {
    call.meters->duplicate_items += count;
    ack.clear_warnings();
  } else {
    call.meters->stored_items += receipt.stored;
    call.meters->refused_items += std::ssize(receipt.refusals);
  }
  ack.set_sequence(batch.sequence());
  ack.set_revision(receipt.revision);
  ack.set_stored(receipt.stored);
  if (receipt.overruled) ack.set_overruled(*receipt.overruled);
  AddRefusals(receipt.refusals, *ack.mutable_refusals());
  return absl::OkStatus();
}

}  // namespace

absl::Status SendBatch(const Call& call, const v1::SendBatchRequest& request,
                       v1::SendBatchResponse& response) {
  return Store(call, request.batch(), *response.mutable_ack());
}

absl::Status StreamBatches(const Call& call, const v1::StreamBatchesRequest& request,
                           v1::StreamBatchesResponse& response) {
  return Store(call, request.batch(), *response.mutable_ack());
}

absl::Status GetSource(const Call& call, const v1::GetSourceRequest& request,
                       v1::GetSourceResponse& response) {
  RETURN_IF_ERROR(CheckSource("source", request.source()));
  // Asked in a writer's turn, so that the answer comes only once it is on disk.
  return call.tracker->Write([&](Turn& turn) -> absl::Status {
    ASSIGN_OR_RETURN(const int64_t last, turn.journal().LastSequence(request.source()));
    response.set_last_sequence(last);
    return absl::OkStatus();
  });
}

}  // namespace fabtrack::server
