#include "server/services/check_events.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/services/screening.h"
#include "storage/trial_merge.h"

namespace fabtrack::server {
namespace {

using ContradictionsByBatch = std::map<Revision, storage::Contradictions>;

// The events of a request, sorted by where they would go.
struct Trials {
  std::map<e10::ToolId, storage::TrialInputs> known;
  e10::NameMap<std::vector<e10::Arrival>> unknown;
};

absl::StatusOr<Trials> SortIntoTrials(const Snapshot& snapshot,
                                      const v1::CheckEventsRequest& request,
                                      Screening<e10::Event>& screening,
                                      Repeated<std::string>& new_entities) {
  Trials trials;
  for (size_t i = 0; i < screening.items.size(); ++i) {
    e10::Event& event = screening.items[i];
    e10::Arrival common = {.input = {.revision = snapshot.acked + 1},
                           .index = screening.indexes[i]};
    const std::optional<e10::EntityId> entity = snapshot.catalog->Find(event.entity);
    if (!entity) {
      const auto [arrivals, is_new] = trials.unknown.try_emplace(event.entity);
      if (is_new) *new_entities.Add() = event.entity;
      e10::AddArrivals(std::move(event), common, arrivals->second);
      continue;
    }
    storage::TrialInputs& trial = trials.known[entity->tool];
    if (const auto end = request.interval_ends().find(common.index);
        end != request.interval_ends().end()) {
      const absl::StatusOr<Micros> time = FromWire(end->second);
      RETURN_IF_ERROR(At("interval_ends", time.status()));
      if (*time > event.time) trial.intervals[entity->part].push_back({event.time, *time});
    }
    common.input.part = entity->part;
    e10::AddArrivals(std::move(event), common, trial.arrivals);
  }
  return trials;
}

// The fate of each of the `count` events of the request: the best that any of its reports meets.
absl::StatusOr<std::vector<e10::Arrival::Fate>> ForeseeFates(
    const Snapshot& snapshot, Revision replaced_import, Trials& trials, int count,
    ContradictionsByBatch& contradictions) {
  storage::RevisionSet ignored;
  if (replaced_import != 0) {
    ASSIGN_OR_RETURN(const std::vector<Revision> batches,
                     storage::Journal(*snapshot.connection).BatchesOf(replaced_import, 0));
    for (const Revision revision : batches) ignored.Append(revision, revision);
  }
  std::vector<e10::Arrival::Fate> fates(count, e10::Arrival::Fate::kRepeated);
  const auto note = [&](const std::vector<e10::Arrival>& arrivals) {
    for (const e10::Arrival& each : arrivals)
      fates[each.index] = std::min(fates[each.index], each.fate);
  };
  for (auto& [tool, trial] : trials.known) {
    RETURN_IF_ERROR(storage::TryMerge(*snapshot.connection, snapshot.catalog->tool(tool), ignored,
                                      trial, contradictions));
    note(trial.arrivals);
  }
  for (auto& [name, arrivals] : trials.unknown) {
    e10::SortArrivals(arrivals);
    e10::Merge({}, absl::MakeSpan(arrivals));
    note(arrivals);
  }
  return fates;
}

// Sums the contradictions by import, or else by source.
absl::Status AddConflicts(const storage::Journal& journal,
                          const ContradictionsByBatch& contradictions,
                          Repeated<v1::Conflict>& conflicts) {
  std::map<std::pair<Revision, std::string>, v1::Conflict> sums;
  for (const auto& [revision, counts] : contradictions) {
    ASSIGN_OR_RETURN(const storage::BatchOrigin origin, journal.ReadOrigin(revision));
    const std::string source = origin.import_id == 0 ? origin.source : "";
    v1::Conflict& sum = sums[{origin.import_id, source}];
    sum.set_import_id(origin.import_id);
    sum.set_source(source);
    sum.set_overruled(sum.overruled() + counts.overruled);
    sum.set_inside(sum.inside() + counts.inside);
    sum.set_prevailing(sum.prevailing() + counts.prevailing);
  }
  for (auto& [origin, sum] : sums) *conflicts.Add() = std::move(sum);
  return absl::OkStatus();
}

// New names are compared with each other too.
void WarnOfSimilarNames(e10::Catalog catalog, v1::CheckEventsResponse& response) {
  SimilarNames index;
  for (const std::string& name : response.new_entities()) {
    WarnIfSimilar(name, catalog, index, *response.mutable_warnings());
    catalog.Add(name);
  }
}

}  // namespace

absl::Status CheckEvents(const Call& call, const v1::CheckEventsRequest& request,
                         v1::CheckEventsResponse& response) {
  RETURN_IF_ERROR(CheckItemCount("events", request.events_size()));
  Refusals refusals;
  Screening<e10::Event> screening(request.events(), 0, refusals);
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  const e10::Catalog& catalog = *snapshot.catalog;
  screening.Sift(
      [&](const e10::Event& event) {
        const std::optional<e10::EntityId> entity = catalog.Find(event.entity);
        if (entity) WarnIfRetired(event, *entity, catalog, *response.mutable_warnings());
        return Admit(event, entity, catalog, snapshot.now, call.future_margin);
      },
      refusals);
  AddRefusals(refusals, *response.mutable_refusals());
  ASSIGN_OR_RETURN(Trials trials,
                   SortIntoTrials(snapshot, request, screening, *response.mutable_new_entities()));
  ContradictionsByBatch contradictions;
  ASSIGN_OR_RETURN(const auto fates, ForeseeFates(snapshot, request.replaced_import_id(), trials,
                                                  request.events_size(), contradictions));
  for (const int32_t index : screening.indexes) {
    if (fates[index] == e10::Arrival::Fate::kRepeated) response.add_repeated_indexes(index);
    if (fates[index] == e10::Arrival::Fate::kTied) response.add_tied_indexes(index);
  }
  if (!response.new_entities().empty()) WarnOfSimilarNames(catalog, response);
  return AddConflicts(storage::Journal(*snapshot.connection), contradictions,
                      *response.mutable_conflicts());
}

}  // namespace fabtrack::server
