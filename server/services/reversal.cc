#include "server/services/reversal.h"

#include <optional>
#include <string>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "server/services/standing_amendments.h"
#include "storage/retraction_builder.h"

namespace fabtrack::server {
namespace {

bool NamesAny(const storage::Retraction& retraction, const std::string& entity) {
  const e10::NameMap<bool> wanted = {{entity, true}};
  return absl::c_any_of(retraction.names,
                        [&](const std::string& name) { return storage::IsAmong(name, wanted); });
}

// Whether `later` would do harm, or something else than was meant, without `earlier`.
bool RestsOn(const storage::Correction& later, const storage::Correction& earlier) {
  const storage::Retraction* const retracts = later.retraction();
  if (const storage::Retraction* retracted = earlier.retraction()) {
    // The first import and the third would both count.
    if (retracts != nullptr) {
      return retracts->replacement != 0 && retracts->selection.import_id == retracted->replacement;
    }
    // The name was free only because what it had was retracted. Two entities would become one.
    const storage::EntityChange& change = *later.change();
    return change.kind == storage::EntityChange::Kind::kRename &&
           NamesAny(*retracted, change.target);
  }
  // The removal took the stray's events with those of its target.
  const storage::EntityChange& change = *earlier.change();
  return change.kind == storage::EntityChange::Kind::kMerge && retracts != nullptr &&
         retracts->removal && NamesAny(*retracts, change.entity);
}

// What was sent or amended under the new name stays there when a rename is revoked.
absl::Status WarnOfWhatStaysBehind(const CorrectionBasis& basis,
                                   const storage::EntityChange& rename, CorrectionPlan& plan) {
  const Snapshot& snapshot = basis.snapshot;
  ASSIGN_OR_RETURN(const auto after,
                   storage::ScratchHistories::After(*snapshot.connection, snapshot.catalog,
                                                    snapshot.revision, {plan.record}));
  for (const e10::ToolId tool : after->touched_tools())
    RETURN_IF_ERROR(after->FindEntitiesOf(tool));
  const e10::Catalog& catalog = *after->catalog();
  const std::string name = catalog.aliases().Resolve(rename.target);
  const bool is_tool = e10::IsToolName(name);
  if (catalog.Find(name) || (is_tool && catalog.FindTool(name) != nullptr)) {
    AddWarning(
        v1::Warning::KIND_DOUBTFUL_CORRECTION,
        absl::StrCat("what was stored under the name ", Quote(name),
                     " stays there, as an entity of its own; if it is ", Quote(rename.entity),
                     "'s, merge it into that with `fabtrack entity merge`"),
        plan.warnings);
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const std::optional<Revision> amendment,
                   FindStandingAmendment(basis, catalog.aliases(), name));
  const std::optional<e10::Address> address = catalog.FindAddress(name);
  const bool retired =
      address && catalog.tool(address->home.tool).retirements.contains(address->home.part);
  if (!amendment && !retired) return absl::OkStatus();
  AddWarning(v1::Warning::KIND_DOUBTFUL_CORRECTION,
             absl::StrCat(amendment ? absl::StrCat("amendment ", *amendment) : "a retirement",
                          " was made under the name ", Quote(name),
                          ", and like any other such it does not apply to ", Quote(rename.entity),
                          "; make it again under that name"),
             plan.warnings);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<CorrectionPlan> PlanReversal(const CorrectionBasis& basis,
                                            const storage::Correction& correction,
                                            const v1::RevokeCorrectionRequest& request) {
  if (!correction.in_force()) {
    return absl::FailedPreconditionError(
        absl::StrCat("correction ", correction.id(), " is already revoked"));
  }
  const auto& all = basis.corrections.by_id();
  for (auto later = all.upper_bound(correction.id()); later != all.end(); ++later) {
    if (!later->second.in_force() || !RestsOn(later->second, correction)) continue;
    return absl::FailedPreconditionError(absl::StrCat(
        "revoke correction ", later->first, " first, which ", DescribeCorrection(later->second)));
  }
  CorrectionPlan plan = {
      .record = storage::Reversal{correction.id(), request.author(), request.grounds()}};
  const storage::EntityChange* const change = correction.change();
  if (change != nullptr && change->kind == storage::EntityChange::Kind::kRename) {
    RETURN_IF_ERROR(WarnOfWhatStaysBehind(basis, *change, plan));
  }
  return plan;
}

}  // namespace fabtrack::server
