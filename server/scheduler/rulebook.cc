#include "server/scheduler/rulebook.h"

#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "storage/records/scoring_fingerprint.h"

namespace fabtrack::server {

using maintenance::Program;

absl::Status Rulebook::Refresh(storage::Connection& connection) {
  ASSIGN_OR_RETURN(const e10::Revision last, storage::Journal(connection).LastRevision());
  if (last == known_) return absl::OkStatus();
  ASSIGN_OR_RETURN(auto programs, storage::KeyedRecords<Program>(connection).AllLatest(known_));
  ASSIGN_OR_RETURN(auto limits,
                   storage::KeyedRecords<storage::EntityLimits>(connection).AllLatest(known_));
  ASSIGN_OR_RETURN(auto models,
                   storage::KeyedRecords<storage::Model>(connection).AllLatest(known_));
  known_ = last;

  for (auto& entry : programs) {
    std::erase_if(programs_, [&](const Program* old) {
      return absl::EqualsIgnoreCase(old->name, entry.content.name);
    });
    if (entry.content.retired) continue;
    const Program& program = all_programs_.emplace_back(std::move(entry.content));
    programs_.push_back(&program);
    derived_[&program].fingerprint = storage::FingerprintScoring(program);
  }
  if (!programs.empty()) coverage_ = maintenance::Coverage(programs_);
  for (auto& entry : limits) {
    learned_[entry.content.entity] = {entry.revision, std::move(entry.content.limits)};
  }
  for (const auto& entry : models) models_[entry.content.program] = entry;
  return absl::OkStatus();
}

absl::StatusOr<const Program*> Rulebook::FindProgram(const std::string& name) const {
  for (const Program* program : programs_) {
    if (absl::EqualsIgnoreCase(program->name, name)) return program;
  }
  return absl::NotFoundError(absl::StrCat(
      "program: the plant has no PM program ", Quote(name),
      programs_.empty() ? "" : absl::StrCat("; it has ", Quote(programs_[0]->name), ", for one")));
}

const Program& Rulebook::ProgramOf(const e10::Tool& tool, e10::PartId part, Micros now) const {
  const bool exists = tool.is_entity || part != e10::kWholeTool;
  const Program* program = exists ? coverage_.ProgramOf(tool, part, now) : nullptr;
  return program == nullptr ? maintenance::NoProgram() : *program;
}

std::vector<e10::EntityId> Rulebook::MembersOf(const Program& program, const e10::Catalog& catalog,
                                               Micros now) const {
  std::vector<e10::EntityId> members;
  for (const e10::Tool& tool : catalog.tools()) {
    for (size_t i = 0; i < tool.names.size(); ++i) {
      const auto part = static_cast<e10::PartId>(i);
      if (&ProgramOf(tool, part, now) == &program) members.push_back({tool.id, part});
    }
  }
  return members;
}

std::shared_ptr<const health::Limits> Rulebook::LimitsOf(const std::string& entity,
                                                         const Program& program) {
  const auto combine = [&](const health::Limits& learned) {
    return std::make_shared<const health::Limits>(
        health::Combine(HealthRuleOf(program).limits, learned));
  };
  const auto found = learned_.find(entity);
  if (found == learned_.end()) {
    std::shared_ptr<const health::Limits>& given = derived_[&program].limits;
    return given != nullptr ? given : given = combine({});
  }
  Learned& learned = found->second;
  if (std::exchange(learned.combined_with, &program) != &program) {
    learned.combined = combine(learned.limits);
  }
  return learned.combined;
}

storage::ModelBasis Rulebook::BasisOf(const Program& program,
                                      const std::vector<e10::EntityId>& members,
                                      const e10::Catalog& catalog) const {
  storage::ModelBasis basis = {derived_.at(&program).fingerprint};
  for (const e10::EntityId member : members) {
    const auto learned = learned_.find(catalog.NameOf(member));
    if (learned != learned_.end()) basis.limits = std::max(basis.limits, learned->second.revision);
  }
  return basis;
}

const storage::Entry<storage::Model>* Rulebook::LatestModel(const Program& program) const {
  const auto found = models_.find(program.name);
  return found == models_.end() ? nullptr : &found->second;
}

const maintenance::HealthRule& HealthRuleOf(const Program& program) {
  static const maintenance::HealthRule& defaults = *new maintenance::HealthRule;
  return program.health ? *program.health : defaults;
}

std::string ObjectionTo(const storage::Entry<storage::Model>* model, storage::ModelBasis basis) {
  if (model == nullptr) {
    return absl::StrCat("no model has been fitted yet; a daemon fits one once ",
                        health::kMinFailures,
                        " lives have ended, and `fabtrack health fit` tries at once");
  }
  if (model->content.basis != basis) {
    return "the model was fitted under other limits or settings, and must be fitted again";
  }
  if (!model->content.fit.chain) {
    return absl::StrCat("too few failures to fit a model: ", model->content.fit.failures,
                        " came after a renewal and a score, and it takes ", health::kMinFailures);
  }
  if (!model->content.backfires) return "";
  return "the scores do not foretell the failures, and on the tracked lives the health rule would "
         "have cost more than it saved";
}

}  // namespace fabtrack::server
