#include "server/services/ingest.h"

#include <spdlog/spdlog.h>

#include <map>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/base/meters.h"
#include "server/wire/admission.h"
#include "server/wire/common.h"
#include "server/wire/fingerprint.h"
#include "storage/queries.h"

namespace fabtrack::server {
namespace {

using Refusals = std::vector<storage::Receipt::Refusal>;

// The items of one list that are still in the running.
template <typename Item>
struct Screening {
  // `first` is the index of the list's first item in its request.
  template <typename Wire>
  Screening(const Repeated<Wire>& wire, int32_t first, Refusals& refusals)
      : items(wire.size()), indexes(wire.size()) {
    absl::c_iota(indexes, first);
    auto next = wire.begin();
    Sift([&](Item& item) { return ReadItem(*next++, item); }, refusals);
  }

  template <typename Judge>
  void Sift(const Judge& judge, Refusals& refusals) {
    size_t kept = 0;
    for (size_t i = 0; i < items.size(); ++i) {
      if (std::optional<Objection> objection = judge(items[i])) {
        refusals.push_back({indexes[i], objection->code, std::move(objection->reason)});
        continue;
      }
      if (kept != i) items[kept] = std::move(items[i]);
      indexes[kept++] = indexes[i];
    }
    items.resize(kept);
    indexes.resize(kept);
    absl::c_sort(refusals, [](const auto& a, const auto& b) { return a.index < b.index; });
  }

  std::vector<Item> items;
  std::vector<int32_t> indexes;  // Of each of `items` in the request.
};

absl::Status CheckItemCount(absl::string_view field, int count) {
  if (count <= kMaxBatchItems) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(field, ": has ", count, " items; the limit is ", kMaxBatchItems));
}

// A batch on its way into the journal.
class Intake {
 public:
  explicit Intake(const v1::Batch& wire)
      : events_(wire.events(), 0, refusals_),
        readings_(wire.readings(), wire.events_size(), refusals_),
        wip_levels_(wire.wip_levels(), wire.events_size() + wire.readings_size(), refusals_) {}

  // Moves what the plant and the clock let in to `batch`, and says why not the rest.
  Refusals AdmitTo(storage::EventBatch& batch, Turn& turn, Micros future_margin) {
    e10::Catalog& catalog = turn.catalog();
    const auto admit = [&](const auto& item) {
      const std::optional<e10::EntityId> entity = catalog.Find(item.entity);
      auto objection = Admit(item, entity, catalog, turn.now(), future_margin);
      if (!objection && !entity) catalog.Add(item.entity);
      return objection;
    };
    events_.Sift(admit, refusals_);
    readings_.Sift(admit, refusals_);
    if (!wip_levels_.items.empty()) {
      e10::NameMap<bool> tool_sets;
      for (const e10::Tool& tool : catalog.tools()) {
        for (const auto& [revision, each] : tool.definitions) {
          tool_sets[each.layout->definition.tool_set] = true;
        }
      }
      wip_levels_.Sift(
          [&](const auto& level) { return Admit(level, tool_sets, turn.now(), future_margin); },
          refusals_);
    }
    batch.events = std::move(events_.items);
    batch.readings = std::move(readings_.items);
    batch.wip_levels = std::move(wip_levels_.items);
    return std::move(refusals_);
  }

 private:
  Refusals refusals_;
  Screening<e10::Event> events_;
  Screening<storage::EntityReading> readings_;
  Screening<storage::WipLevel> wip_levels_;
};

void AddRefusals(const Refusals& refusals, Repeated<v1::Refusal>& wire) {
  for (const storage::Receipt::Refusal& refusal : refusals) {
    v1::Refusal& added = *wire.Add();
    added.set_index(refusal.index);
    added.set_code(static_cast<v1::Refusal::Code>(refusal.code));
    added.set_reason(refusal.reason);
  }
}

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

absl::Status Store(const Call& call, const v1::Batch& batch, v1::Ack& ack) {
  const bool sequenced = batch.sequence() != 0;
  if (batch.sequence() < 0) return absl::InvalidArgumentError("batch.sequence: is negative");
  if (sequenced || !batch.source().empty()) {
    RETURN_IF_ERROR(CheckSource("batch.source", batch.source()));
  }
  const int count = batch.events_size() + batch.readings_size() + batch.wip_levels_size();
  RETURN_IF_ERROR(CheckItemCount("batch", count));
  Intake intake(batch);
  storage::Receipt receipt;
  if (sequenced) receipt.fingerprint = FingerprintOf(batch);

  RETURN_IF_ERROR(call.tracker->Write([&](Turn& turn) -> absl::Status {
    if (sequenced) {
      ASSIGN_OR_RETURN(auto first, turn.journal().FindReceipt(batch.source(), batch.sequence()));
      if (first) {
        ack.set_duplicate(true);
        return CheckIsResend(batch, *first, std::exchange(receipt, *first).fingerprint);
      }
    }
    storage::EventBatch admitted = {batch.source(), batch.sequence()};
    receipt.refusals = intake.AdmitTo(admitted, turn, call.future_margin);
    receipt.stored = count - static_cast<int32_t>(receipt.refusals.size());
    if (receipt.stored == 0 && !sequenced) return absl::OkStatus();
    ASSIGN_OR_RETURN(receipt.revision, turn.Append(call.caller, std::move(admitted)));
    if (!sequenced) return absl::OkStatus();
    return turn.journal().AddReceipt(batch.source(), batch.sequence(), receipt);
  }));

  if (!receipt.refusals.empty() && !ack.duplicate()) {
    spdlog::warn("refused {} of {} items from source {}; the first: {}", receipt.refusals.size(),
                 count, Quote(batch.source()), receipt.refusals.front().reason);
  }
  if (ack.duplicate()) {
    call.meters->duplicate_items += count;
  } else {
    call.meters->stored_items += receipt.stored;
    call.meters->refused_items += count - receipt.stored;
  }
  ack.set_sequence(batch.sequence());
  ack.set_revision(receipt.revision);
  ack.set_stored(receipt.stored);
  AddRefusals(receipt.refusals, *ack.mutable_refusals());
  return absl::OkStatus();
}

// The fate of each event of the request: the best that any of its reports meets.
absl::StatusOr<std::vector<e10::Arrival::Fate>> ForeseeFates(const Snapshot& snapshot,
                                                             Screening<e10::Event>& screening,
                                                             int count,
                                                             Repeated<std::string>& new_entities) {
  std::map<e10::ToolId, std::vector<e10::Arrival>> known;
  e10::NameMap<std::vector<e10::Arrival>> unknown;
  for (size_t i = 0; i < screening.items.size(); ++i) {
    e10::Event& event = screening.items[i];
    e10::Arrival common = {.input = {.revision = snapshot.acked + 1},
                           .index = screening.indexes[i]};
    if (const auto entity = snapshot.catalog->Find(event.entity)) {
      common.input.part = entity->part;
      e10::AddArrivals(std::move(event), common, known[entity->tool]);
    } else {
      const auto [arrivals, is_new] = unknown.try_emplace(event.entity);
      if (is_new) *new_entities.Add() = event.entity;
      e10::AddArrivals(std::move(event), common, arrivals->second);
    }
  }

  std::vector<e10::Arrival::Fate> fates(count, e10::Arrival::Fate::kRepeated);
  const auto note = [&](const std::vector<e10::Arrival>& arrivals) {
    for (const e10::Arrival& each : arrivals) {
      fates[each.index] = std::min(fates[each.index], each.fate);
    }
  };
  for (auto& [tool, arrivals] : known) {
    RETURN_IF_ERROR(storage::Foresee(*snapshot.connection, snapshot.catalog->tool(tool), arrivals));
    note(arrivals);
  }
  for (auto& [name, arrivals] : unknown) {
    e10::SortArrivals(arrivals);
    e10::Merge({}, absl::MakeSpan(arrivals));
    note(arrivals);
  }
  return fates;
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

absl::Status CheckEvents(const Call& call, const v1::CheckEventsRequest& request,
                         v1::CheckEventsResponse& response) {
  RETURN_IF_ERROR(CheckItemCount("events", request.events_size()));
  Refusals refusals;
  Screening<e10::Event> screening(request.events(), 0, refusals);
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  const e10::Catalog& catalog = *snapshot.catalog;
  screening.Sift(
      [&](const e10::Event& event) {
        return Admit(event, catalog.Find(event.entity), catalog, snapshot.now, call.future_margin);
      },
      refusals);
  AddRefusals(refusals, *response.mutable_refusals());
  ASSIGN_OR_RETURN(const auto fates, ForeseeFates(snapshot, screening, request.events_size(),
                                                  *response.mutable_new_entities()));
  for (const int32_t index : screening.indexes) {
    if (fates[index] == e10::Arrival::Fate::kRepeated) response.add_repeated_indexes(index);
    if (fates[index] == e10::Arrival::Fate::kTied) response.add_tied_indexes(index);
  }
  return absl::OkStatus();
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
