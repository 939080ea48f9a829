#include "server/services/corrections.h"

#include <string>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "server/services/as_of.h"
#include "server/services/correction_step.h"
#include "server/services/imports.h"
#include "server/services/paging.h"
#include "server/services/reversal.h"
#include "storage/retraction_builder.h"

namespace fabtrack::server {
namespace {

absl::StatusOr<CorrectionPlan> PlanRetraction(const Call& call, const CorrectionBasis& basis,
                                              const storage::Selection& selection,
                                              const v1::RetractRequest& request) {
  if (selection.import_id != 0) {
    return PlanImportRetraction(call, basis, selection.import_id, 0, request.author(),
                                request.grounds());
  }
  const Snapshot& snapshot = basis.snapshot;
  if (selection.last_revision > snapshot.revision) {
    return absl::OutOfRangeError(
        absl::StrCat("selection.revisions: this database is only at revision ", snapshot.revision));
  }
  for (const std::string& name : selection.entities) {
    RETURN_IF_ERROR(At("selection.entities", FindHome(*snapshot.catalog, name).status()));
  }
  storage::RetractionBuilder builder(selection, 0, snapshot.catalog->aliases());
  RETURN_IF_ERROR(
      builder.ReadUpTo(storage::Journal(*snapshot.connection), snapshot.revision, call.cancelled));
  const storage::Retraction retraction = builder.Build(request.author(), request.grounds());
  if (retraction.revisions.empty()) {
    return absl::NotFoundError(
        "selection: no stored event or reading matches; `fabtrack events` shows their sources and "
        "revisions");
  }
  CorrectionPlan plan = {.record = retraction};
  if (builder.covers_format1()) {
    AddWarning(
        v1::Warning::KIND_UNKEPT_REPEATS,
        "these revisions were stored by a release that did not keep the rows that an import "
        "repeated; "
        "if other files overlap them, import those files again, or their shared rows are missing",
        plan.warnings);
  }
  return plan;
}

absl::StatusOr<CorrectionPlan> PlanRevocation(const Call& call, const CorrectionBasis& basis,
                                              const v1::RevokeCorrectionRequest& request) {
  const storage::Corrections& corrections = basis.corrections;
  const Revision id = request.id();
  if (const auto found = corrections.by_id().find(id); found != corrections.by_id().end()) {
    return PlanReversal(basis, found->second, request);
  }
  if (const storage::Correction* replacement = corrections.ReplacementBy(id)) {
    return PlanReversal(basis, *replacement, request);
  }
  storage::Connection& connection = *basis.snapshot.connection;
  ASSIGN_OR_RETURN(const auto import,
                   storage::KeyedRecords<storage::ImportStart>(connection).At(id));
  if (import) return PlanImportRetraction(call, basis, id, 0, request.author(), request.grounds());
  ASSIGN_OR_RETURN(const auto amendment,
                   storage::KeyedRecords<storage::Amendment>(connection).At(id));
  if (amendment) {
    return absl::InvalidArgumentError(
        absl::StrCat("id: ", id, " is an amendment, which RevokeAmendment takes back"));
  }
  return absl::NotFoundError(
      absl::StrCat("there is no amendment, correction or import ", id,
                   "; a revocation has no id, and is undone by making the correction again"));
}

// Whether `correction` names anything that belongs, or once belonged, to one of `tools`.
bool TouchesAny(const storage::Correction& correction, const e10::Aliases& aliases,
                const e10::NameMap<bool>& tools) {
  const auto is_wanted = [&](const std::string& name) {
    return tools.contains(e10::ToolNameOf(name)) ||
           tools.contains(e10::ToolNameOf(aliases.Resolve(name)));
  };
  if (const storage::Retraction* retraction = correction.retraction()) {
    return absl::c_any_of(retraction->names, is_wanted);
  }
  return is_wanted(correction.change()->entity) || is_wanted(correction.change()->target);
}

}  // namespace

absl::Status Retract(const Call& call, const v1::RetractRequest& request,
                     v1::RetractResponse& response) {
  const absl::StatusOr<storage::Selection> selection = FromWire(request.selection());
  RETURN_IF_ERROR(Within("selection", selection.status()));
  return AnswerCorrection(call, request, response, [&](const CorrectionBasis& basis) {
    return PlanRetraction(call, basis, *selection, request);
  });
}

absl::Status RevokeCorrection(const Call& call, const v1::RevokeCorrectionRequest& request,
                              v1::RevokeCorrectionResponse& response) {
  return AnswerCorrection(call, request, response, [&](const CorrectionBasis& basis) {
    return PlanRevocation(call, basis, request);
  });
}

absl::Status ListCorrections(const Call& call, const v1::ListCorrectionsRequest& request,
                             v1::ListCorrectionsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(const Period asked, ReadOpenPeriod("period", request.period()));
  RETURN_IF_ERROR(CheckEntityCount(request.entities()));
  ASSIGN_OR_RETURN(const Snapshot snapshot, ReadSnapshot(call, request, request.entities()));
  const e10::Catalog& catalog = *snapshot.catalog;
  e10::NameMap<bool> tools;
  for (const std::string& name : request.entities()) {
    ASSIGN_OR_RETURN(const e10::EntityId entity, FindHome(catalog, name));
    tools[catalog.NameOf({entity.tool})] = true;
  }
  ASSIGN_OR_RETURN(const storage::Corrections corrections,
                   storage::Corrections::Load(*snapshot.connection, snapshot.revision));
  response.set_revision(snapshot.revision);
  *response.mutable_now() = ToTimestamp(snapshot.now);
  size_t bytes = 0;
  for (const auto& [id, correction] : corrections.by_id()) {
    const Period period = PeriodOf(correction);
    const bool overlaps = period.from < asked.to && asked.from < period.to;
    if (id < page.token.number || !overlaps) continue;
    if (!tools.empty() && !TouchesAny(correction, catalog.aliases(), tools)) continue;
    if (std::cmp_equal(response.corrections_size(), page.size) || bytes >= kMaxPageBytes) {
      response.set_next_page_token(PageToken{"correction", id}.Encode());
      break;
    }
    v1::Correction& listed = *response.add_corrections();
    ToWire(correction, listed);
    bytes += listed.ByteSizeLong();
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::server
