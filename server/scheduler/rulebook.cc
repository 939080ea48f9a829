#include "server/scheduler/rulebook.h"

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "storage/records/scoring_fingerprint.h"

namespace fabtrack::server {

using maintenance::Program;

absl::Status Rulebook::Refresh(const Snapshot& snapshot) {
  const auto cover = [&] {
    coverage_ = maintenance::Coverage(programs_, snapshot.catalog->aliases());
  };
  ASSIGN_OR_RETURN(const bool corrected,
                   corrections_.Refresh(*snapshot.connection, *snapshot.catalog));
  if (corrected) cover();
  ASSIGN_OR_RETURN(const bool changed, ReadRecords(*snapshot.connection));
  if (changed) cover();
  return absl::OkStatus();
}

absl::StatusOr<bool> Rulebook::ReadRecords(storage::Connection& connection) {
  ASSIGN_OR_RETURN(const e10::Revision last, storage::Journal(connection).LastRevision());
  if (last == known_) return false;
  ASSIGN_OR_RETURN(auto programs, storage::KeyedRecords<Program>(connection).AllLatest(known_));
  ASSIGN_OR_RETURN(auto limits,
                   storage::KeyedRecords<storage::EntityLimits>(connection).AllLatest(known_));
  ASSIGN_OR_RETURN(auto models,
                   storage::KeyedRecords<storage::Model>(connection).AllLatest(known_));
  known_ = last;

  e10::NameMap<bool> replaced;
  for (const auto& entry : programs) replaced[entry.content.name] = true;
  std::erase_if(programs_, [&](const Program* old) { return replaced.contains(old->name); });
  for (auto& entry : programs) {
    if (entry.content.retired) continue;
    const Program& program = all_programs_.emplace_back(std::move(entry.content));
    programs_.push_back(&program);
    derived_[&program].fingerprint = storage::FingerprintScoring(program);
  }
  for (auto& entry : limits) learned_.Add(std::move(entry));
  for (const auto& entry : models) models_[entry.content.program] = entry;
  return !programs.empty();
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
  const Program* program = tool.Exists(part) ? coverage_.ProgramOf(tool, part, now) : nullptr;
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

e10::PartSet Rulebook::PartsWithClasses(const e10::Tool& tool, Micros now) const {
  e10::PartSet parts;
  for (size_t i = 0; i < tool.names.size(); ++i) {
    const auto part = static_cast<e10::PartId>(i);
    if (!ProgramOf(tool, part, now).pm_classes.empty()) parts.push_back(part);
  }
  return parts;
}

absl::StatusOr<Rulebook::Limits> Rulebook::LimitsOf(e10::EntityId entity, const Program& program,
                                                    const Snapshot& snapshot) {
  const auto combine = [&](const health::Limits& own) {
    return std::make_shared<const health::Limits>(
        health::Combine(HealthRuleOf(program).limits, own));
  };
  ASSIGN_OR_RETURN(const auto learned, learned_.Of(entity, snapshot));
  if (learned == nullptr) {
    std::shared_ptr<const health::Limits>& given = derived_[&program].limits;
    if (given == nullptr) given = combine({});
    return Limits{given};
  }
  Combination& known = combinations_[entity];
  if (known.learned != learned || known.program != &program) {
    known = {learned, &program, combine(learned->limits)};
  }
  return Limits{known.limits, learned->doubt};
}

storage::ModelBasis Rulebook::BasisOf(const Program& program,
                                      const std::vector<e10::EntityId>& members,
                                      const e10::Catalog& catalog) const {
  storage::ModelBasis basis = {derived_.at(&program).fingerprint};
  const auto note_corrections = [&](e10::ToolId tool) {
    basis.corrected = std::max(basis.corrected, corrections_.LastChangeOf(catalog.tool(tool)));
  };
  for (const e10::EntityId member : members) {
    basis.limits = std::max(basis.limits, learned_.RevisionOf(member, catalog));
    note_corrections(member.tool);
  }
  if (catalog.corrected() == 0) return basis;
  // The model may have learned from an entity that is gone, and so is no member any more.
  for (const std::string& name : program.entities) {
    if (const auto address = catalog.FindAddress(name)) note_corrections(address->home.tool);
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

}  // namespace fabtrack::server
