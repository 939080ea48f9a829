#include "server/services/entities.h"

#include <algorithm>
#include <optional>
#include <ranges>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "core/e10/names.h"
#include "server/services/correction_step.h"
#include "server/services/paging.h"
#include "server/services/screening.h"
#include "server/services/standing_amendments.h"
#include "storage/pages.h"
#include "storage/retraction_builder.h"

namespace fabtrack::server {
namespace {

using ChangeKind = storage::EntityChange::Kind;

// What a change is about: an entity, or a tool that is known only by the names of its parts.
struct Subject {
  const e10::Tool* tool = nullptr;
  e10::PartId part = e10::kWholeTool;

  const std::string& name() const { return tool->names[part]; }
  bool has_parts() const {
    return part == e10::kWholeTool && tool->absent.size() + 1 < tool->names.size();
  }

  // Its role in the latest definition that has it.
  e10::Role role() const {
    for (const auto& each : std::views::reverse(tool->definitions)) {
      const e10::Role role = each.second.layout->RoleOf(part);
      if (role != e10::Role::kUndeclared) return role;
    }
    return e10::Role::kUndeclared;
  }

  // Such as "the module CT1/A".
  std::string Describe() const {
    switch (role()) {
      case e10::Role::kDirectTool:
        return "the tool " + name();
      case e10::Role::kModule:
        return "the module " + name();
      case e10::Role::kProcessSet:
        return "the process set " + name();
      case e10::Role::kClusterTool:
        return "the cluster tool " + name();
      case e10::Role::kUndeclared:
        break;
    }
    return "the undeclared entity " + name();
  }
};

absl::StatusOr<Subject> FindSubject(const e10::Catalog& catalog, const std::string& field,
                                    const std::string& name) {
  RETURN_IF_ERROR(At(field, e10::CheckName(name)));
  const absl::StatusOr<e10::EntityId> entity = FindEntity(catalog, name);
  if (entity.ok()) return Subject{&catalog.tool(entity->tool), entity->part};
  const e10::Tool* const tool = catalog.FindTool(name);
  if (tool != nullptr && e10::IsToolName(catalog.aliases().Resolve(name))) return Subject{tool};
  return At(field, entity.status());
}

// Whoever names an alias as junk or as a stray hardly means the entity that it stands for.
absl::StatusOr<Subject> FindSubjectByOwnName(const e10::Catalog& catalog, const std::string& name) {
  ASSIGN_OR_RETURN(const Subject subject, FindSubject(catalog, "entity", name));
  if (e10::NameEqual()(subject.name(), name)) return subject;
  return absl::FailedPreconditionError(
      absl::StrCat("entity: ", Quote(name), " is an alias of ", Quote(subject.name()),
                   "; name that entity, or revoke the correction that made the alias"));
}

// Returns the first correction in force that makes an alias of `name`, its tool or one of its
// parts.
const storage::Correction* FindAliasing(const storage::Corrections& corrections,
                                        const std::string& name) {
  for (const auto& [id, correction] : corrections.by_id()) {
    const storage::EntityChange* const change = correction.change();
    if (change == nullptr || !correction.in_force() || change->kind == ChangeKind::kRetirement)
      continue;
    if (storage::IsAmong(change->entity, {{name, true}}) ||
        storage::IsAmong(name, {{change->entity, true}}))
      return &correction;
  }
  return nullptr;
}

// A name that nothing goes by may still have aliases, amendments or a retirement, which the renamed
// entity would inherit.
absl::Status CheckIsUnused(const CorrectionBasis& basis, const std::string& name) {
  const e10::Catalog& catalog = *basis.snapshot.catalog;
  const std::string meant = catalog.aliases().Resolve(name);
  if (meant == name &&
      (catalog.Find(name) || (e10::IsToolName(name) && catalog.FindTool(name) != nullptr))) {
    return absl::AlreadyExistsError(
        absl::StrCat(Quote(name), " is in use; if the two are one entity, merge them"));
  }
  const storage::Correction* const aliasing = FindAliasing(basis.corrections, name);
  if (meant != name || aliasing != nullptr) {
    return absl::AlreadyExistsError(absl::StrCat(
        Quote(name), " is in use",
        meant == name ? " in an alias" : " as an alias of " + Quote(meant),
        aliasing == nullptr ? ""
                            : absl::StrCat("; to free it, revoke correction ", aliasing->id(),
                                           ", which ", DescribeCorrection(*aliasing))));
  }
  ASSIGN_OR_RETURN(const std::optional<Revision> amendment,
                   FindStandingAmendment(basis, catalog.aliases(), name));
  if (amendment) {
    return absl::AlreadyExistsError(absl::StrCat(Quote(name), " is in use by amendment ",
                                                 *amendment, "; to free it, revoke that"));
  }
  const std::optional<e10::Address> once = catalog.FindAddress(name);
  if (!once) return absl::OkStatus();
  for (const auto& [part, retirement] : catalog.tool(once->place.tool).retirements) {
    if (once->place.part != e10::kWholeTool && part != once->place.part) continue;
    return absl::AlreadyExistsError(
        absl::StrCat(Quote(name), " is in use by a retirement; to free it, revoke correction ",
                     retirement.revision));
  }
  return absl::OkStatus();
}

// `typed` is the name by which the request names the subject.
absl::Status CheckRename(const CorrectionBasis& basis, const Subject& subject,
                         const std::string& typed, const std::string& name) {
  RETURN_IF_ERROR(e10::CheckName(name));
  if (e10::NameEqual()(subject.name(), name)) {
    if (!e10::NameEqual()(typed, name))
      return absl::AlreadyExistsError(
          absl::StrCat(Quote(typed), " already goes by ", Quote(subject.name())));
    return absl::InvalidArgumentError(
        "names match without regard to case, so this is its name already; a plant file sets the "
        "spelling");
  }
  RETURN_IF_ERROR(CheckIsUnused(basis, name));
  const bool declared = subject.role() != e10::Role::kUndeclared;
  if (subject.part == e10::kWholeTool) {
    if (e10::IsToolName(name) || !(declared || subject.has_parts())) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat(subject.Describe(), " needs a name with no \"/\""));
  }
  const std::string prefix = subject.tool->names[e10::kWholeTool] + "/";
  if (!declared || (absl::StartsWithIgnoreCase(name, prefix) &&
                    !absl::StrContains(name.substr(prefix.size()), '/'))) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      subject.Describe(), " stays in its tool; give a name such as ", Quote(prefix + "NEW")));
}

bool AreOfOneKind(const Subject& stray, const Subject& into) {
  using enum e10::Role;
  if (stray.has_parts() && into.part != e10::kWholeTool) return false;
  if (stray.role() != kUndeclared)
    return stray.part == e10::kWholeTool && stray.role() == into.role();
  // A cluster tool's own states are derived, so it can take only the events of a stray's parts.
  if (into.role() == kClusterTool) return !stray.tool->Exists(stray.part);
  return into.role() != kProcessSet;
}

absl::Status CheckMerge(const Subject& stray, const Subject& into) {
  if (stray.tool == into.tool && stray.part == into.part) {
    return absl::InvalidArgumentError(absl::StrCat("into: that is ", stray.name(), " itself"));
  }
  if (AreOfOneKind(stray, into)) return absl::OkStatus();
  if (stray.role() == e10::Role::kModule || stray.role() == e10::Role::kProcessSet) {
    return absl::FailedPreconditionError(
        absl::StrCat("entity: ", stray.Describe(),
                     " is in its tool's definition, so it is no stray and cannot be merged into ",
                     into.Describe()));
  }
  return absl::FailedPreconditionError(
      absl::StrCat(stray.Describe(), " and ", into.Describe(),
                   " are of different kinds, so the first cannot be merged into the second",
                   AreOfOneKind(into, stray) ? "; it works the other way round" : ""));
}

absl::Status WarnOfLaterEvents(const Snapshot& snapshot, const Subject& subject, Micros time,
                               Repeated<v1::Warning>& warnings) {
  ASSIGN_OR_RETURN(const storage::ToolHead head,
                   storage::ReadHead(*snapshot.connection, *subject.tool));
  const Micros last = subject.part == e10::kWholeTool ? std::ranges::max(head.last_heard)
                                                      : head.last_heard[subject.part];
  if (last <= time) return absl::OkStatus();
  AddWarning(v1::Warning::KIND_EVENTS_AFTER_RETIREMENT,
             absl::StrCat(subject.name(), " has events until ", FormatTime(last),
                          ", and those from ", FormatTime(time),
                          " on no longer count; if that time is wrong, revoke the retirement"),
             warnings);
  return absl::OkStatus();
}

// Plans an alias that needs no entity behind it. `field` is that of `target` in the request.
template <typename Request>
absl::StatusOr<CorrectionPlan> PlanBareAlias(ChangeKind kind, const Request& request,
                                             const char* field, const std::string& target) {
  RETURN_IF_ERROR(At("entity", e10::CheckName(request.entity())));
  RETURN_IF_ERROR(At(field, e10::CheckName(target)));
  return CorrectionPlan{.record = storage::EntityChange{.kind = kind,
                                                        .entity = request.entity(),
                                                        .target = target,
                                                        .author = request.author(),
                                                        .grounds = request.grounds()}};
}

}  // namespace

absl::Status RenameEntity(const Call& call, const v1::RenameEntityRequest& request,
                          v1::RenameEntityResponse& response) {
  return AnswerCorrection(
      call, request, response, [&](const CorrectionBasis& basis) -> absl::StatusOr<CorrectionPlan> {
        const e10::Catalog& catalog = *basis.snapshot.catalog;
        if (request.allow_missing() && catalog.entity_count() == 0) {
          return PlanBareAlias(ChangeKind::kRename, request, "new_name", request.new_name());
        }
        ASSIGN_OR_RETURN(const Subject subject, FindSubject(catalog, "entity", request.entity()));
        RETURN_IF_ERROR(
            At("new_name", CheckRename(basis, subject, request.entity(), request.new_name())));
        CorrectionPlan plan = {.record = storage::EntityChange{.kind = ChangeKind::kRename,
                                                               .entity = subject.name(),
                                                               .target = request.new_name(),
                                                               .author = request.author(),
                                                               .grounds = request.grounds()}};
        // Mending the punctuation of its own name is no reason for a warning.
        e10::Catalog others = catalog;
        others.SetExists({subject.tool->id, subject.part}, false);
        SimilarNames index;
        WarnIfSimilar(request.new_name(), others, index, plan.warnings);
        return plan;
      });
}

absl::Status MergeEntity(const Call& call, const v1::MergeEntityRequest& request,
                         v1::MergeEntityResponse& response) {
  return AnswerCorrection(
      call, request, response, [&](const CorrectionBasis& basis) -> absl::StatusOr<CorrectionPlan> {
        const e10::Catalog& catalog = *basis.snapshot.catalog;
        if (request.allow_missing() && catalog.entity_count() == 0) {
          return PlanBareAlias(ChangeKind::kMerge, request, "into", request.into());
        }
        ASSIGN_OR_RETURN(const Subject stray, FindSubjectByOwnName(catalog, request.entity()));
        ASSIGN_OR_RETURN(const Subject into, FindSubject(catalog, "into", request.into()));
        RETURN_IF_ERROR(CheckMerge(stray, into));
        CorrectionPlan plan = {.record = storage::EntityChange{.kind = ChangeKind::kMerge,
                                                               .entity = stray.name(),
                                                               .target = into.name(),
                                                               .author = request.author(),
                                                               .grounds = request.grounds()}};
        if (stray.role() != e10::Role::kUndeclared) {
          AddWarning(v1::Warning::KIND_DOUBTFUL_CORRECTION,
                     absl::StrCat("the plant defines both ", stray.name(), " and ", into.name(),
                                  "; if they are two machines, their states now cut each other "
                                  "short, and the merge should be revoked"),
                     plan.warnings);
        }
        return plan;
      });
}

absl::Status RemoveEntity(const Call& call, const v1::RemoveEntityRequest& request,
                          v1::RemoveEntityResponse& response) {
  return AnswerCorrection(
      call, request, response, [&](const CorrectionBasis& basis) -> absl::StatusOr<CorrectionPlan> {
        const e10::Catalog& catalog = *basis.snapshot.catalog;
        ASSIGN_OR_RETURN(const Subject junk, FindSubjectByOwnName(catalog, request.entity()));
        if (junk.role() != e10::Role::kUndeclared) {
          return absl::FailedPreconditionError(
              absl::StrCat("entity: the plant defines ", junk.Describe(),
                           ", so it cannot be removed; retire it with `fabtrack entity retire`, "
                           "which keeps its past"));
        }
        storage::Retraction removal =
            storage::RemovalOf(junk.name(), catalog, basis.snapshot.revision);
        removal.author = request.author();
        removal.grounds = request.grounds();
        return CorrectionPlan{.record = std::move(removal)};
      });
}

absl::Status RetireEntity(const Call& call, const v1::RetireEntityRequest& request,
                          v1::RetireEntityResponse& response) {
  RETURN_IF_ERROR(Demand(request.has_time(), "time", "say from when it is retired"));
  const absl::StatusOr<Micros> time = FromWire(request.time());
  RETURN_IF_ERROR(At("time", time.status()));
  RETURN_IF_ERROR(At("time", CheckClockWasSet(*time)));
  return AnswerCorrection(
      call, request, response, [&](const CorrectionBasis& basis) -> absl::StatusOr<CorrectionPlan> {
        ASSIGN_OR_RETURN(const Subject subject,
                         FindSubject(*basis.snapshot.catalog, "entity", request.entity()));
        if (const auto earlier = subject.tool->retirements.find(subject.part);
            earlier != subject.tool->retirements.end()) {
          return absl::FailedPreconditionError(
              absl::StrCat("entity: ", subject.name(), " is already retired from ",
                           FormatTime(earlier->second.time),
                           "; to change that, first revoke correction ", earlier->second.revision));
        }
        // A former name is kept as it was typed, so that the retirement outlasts the rename.
        const bool is_former = !e10::NameEqual()(request.entity(), subject.name()) &&
                               basis.snapshot.catalog->aliases().FollowRenames(request.entity());
        CorrectionPlan plan = {
            .record = storage::EntityChange{.kind = ChangeKind::kRetirement,
                                            .entity = is_former ? request.entity() : subject.name(),
                                            .time = *time,
                                            .author = request.author(),
                                            .grounds = request.grounds()}};
        RETURN_IF_ERROR(WarnOfLaterEvents(basis.snapshot, subject, *time, plan.warnings));
        return plan;
      });
}

}  // namespace fabtrack::server
