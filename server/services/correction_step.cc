#include "server/services/correction_step.h"

#include <spdlog/spdlog.h>

#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "server/services/effect.h"
#include "storage/catalog_update.h"

namespace fabtrack::server {
namespace {

absl::Status CheckNames(const e10::Catalog& before, const e10::Catalog& after) {
  if (const auto endless = after.aliases().FindEndless()) {
    return absl::FailedPreconditionError(absl::StrCat(
        "the alias ", Quote(*endless), " would lead in a circle, or through more than ",
        e10::kMaxAliasSteps, " others"));
  }
  for (const e10::ToolId id : storage::ToolsWithEntityChanges(before, after)) {
    const e10::Tool& tool = after.tool(id);
    if (tool.names.size() > e10::kMaxNamesPerTool || after.name_count() > e10::kMaxNames) {
      return absl::ResourceExhaustedError(
          absl::StrCat("a tool may have at most ", e10::kMaxNamesPerTool, " names, and a plant ",
                       e10::kMaxNames, ", with aliases and those of entities that are gone"));
    }
    for (const std::string& name : tool.names)
      RETURN_IF_ERROR(At(Quote(name), e10::CheckName(name)));
  }
  return absl::OkStatus();
}

// Checks the limits, and adds `record` to the corrections of `basis`. Returns what it is about. A
// revocation is never refused for lack of room.
absl::StatusOr<const storage::Correction*> TryCorrection(const storage::Record& record,
                                                         CorrectionBasis& basis) {
  storage::Corrections& corrections = basis.corrections;
  corrections.Add(record);
  if (corrections.by_id().size() > storage::kMaxCorrections ||
      corrections.entity_change_count() > storage::kMaxEntityChanges) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "a database holds at most ", storage::kMaxCorrections, " corrections, of which ",
        storage::kMaxEntityChanges, " may be renames, merges and retirements"));
  }
  const storage::Correction* const subject = corrections.SubjectOf(record);
  if (subject->change() == nullptr) return subject;
  const Snapshot& snapshot = basis.snapshot;
  e10::Catalog after = *snapshot.catalog;
  RETURN_IF_ERROR(
      storage::ApplyEntityChanges(*snapshot.connection, corrections, snapshot.revision, after));
  RETURN_IF_ERROR(CheckNames(*snapshot.catalog, after));
  return subject;
}

// `known` is the revision that the plan was made on. Returns ABORTED if the plan is out of date.
absl::Status StorePlan(const Call& call, const CorrectionPlan& plan, Revision known, Turn& turn,
                       v1::Correction& correction) {
  ASSIGN_OR_RETURN(
      const auto plant_updates,
      storage::KeyedRecords<storage::PlantUpdate>(turn.journal().connection()).After(known, 1));
  if (turn.corrections().last() > known || !plant_updates.empty()) {
    return absl::AbortedError("the plant keeps changing; try again");
  }
  storage::Record record = {.revision = turn.next_revision(), .content = plan.record};
  if (plan.bring_up_to_date) {
    ASSIGN_OR_RETURN(record.content, plan.bring_up_to_date(turn));
  }
  RETURN_IF_ERROR(turn.Append(call.caller, record.content).status());
  ToWire(*turn.corrections().SubjectOf(record), correction);
  return plan.import_end ? turn.Append(call.caller, *plan.import_end).status() : absl::OkStatus();
}

absl::Status PlanAndStore(const Call& call, CorrectionPlanner planner, v1::Correction& correction,
                          Repeated<v1::Warning>& warnings, v1::Effect* effect) {
  ASSIGN_OR_RETURN(CorrectionBasis basis, ReadCorrectionBasis(call));
  ASSIGN_OR_RETURN(const CorrectionPlan plan, planner(basis));
  warnings = plan.warnings;
  Snapshot& snapshot = basis.snapshot;
  const storage::Record record = {snapshot.revision + 1, snapshot.now, call.caller, plan.record};
  ASSIGN_OR_RETURN(const storage::Correction* const subject, TryCorrection(record, basis));
  if (effect != nullptr) {
    ToWire(*subject, correction);
    if (subject->id() == record.revision) correction.clear_id();
    return MeasureEffect(call, snapshot, plan.record, *effect);
  }
  snapshot.connection.reset();
  RETURN_IF_ERROR(call.tracker->Write(
      [&](Turn& turn) { return StorePlan(call, plan, snapshot.revision, turn, correction); },
      snapshot.epoch));
  spdlog::info("correction {}, which {}, is {}", correction.id(), Quote(correction.description()),
               correction.has_revoked() ? "revoked" : "in force");
  return call.tracker->Read(Progress::Read::kLongRunning).status();
}

}  // namespace

absl::StatusOr<CorrectionBasis> ReadCorrectionBasis(const Call& call) {
  ASSIGN_OR_RETURN(Snapshot snapshot, call.tracker->Read(Progress::Read::kLongRunning));
  RETURN_IF_ERROR(snapshot.failure);
  ASSIGN_OR_RETURN(storage::Corrections corrections,
                   storage::Corrections::Load(*snapshot.connection, snapshot.revision));
  return CorrectionBasis{std::move(snapshot), std::move(corrections)};
}

absl::Status MakeCorrection(const Call& call, CorrectionPlanner planner, v1::Correction& correction,
                            Repeated<v1::Warning>& warnings, v1::Effect* effect) {
  constexpr int kMostTries = 10;
  for (int tries = 1;; ++tries) {
    absl::Status status = PlanAndStore(call, planner, correction, warnings, effect);
    if (!absl::IsAborted(status) || tries == kMostTries) return status;
  }
}

}  // namespace fabtrack::server
