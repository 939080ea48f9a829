#include "server/scheduler/correction_index.h"

#include <algorithm>
#include <optional>

#include "core/base/status_macros.h"
#include "storage/corrections.h"

namespace fabtrack::server {
namespace {

bool IsRename(const storage::EntityChange& change) {
  return change.kind == storage::EntityChange::Kind::kRename;
}

// Returns the tools whose last correction is a rename, each with the revision 0.
absl::StatusOr<std::map<e10::ToolId, e10::Revision>> FindRenamedTools(
    storage::Connection& connection, const e10::Catalog& catalog) {
  std::map<e10::Revision, std::vector<e10::ToolId>> by_correction;
  for (const e10::Tool& tool : catalog.tools()) {
    if (tool.corrected != 0) by_correction[tool.corrected].push_back(tool.id);
  }
  std::map<e10::ToolId, e10::Revision> renamed;
  for (const auto& [id, tools] : by_correction) {
    ASSIGN_OR_RETURN(const auto change,
                     storage::KeyedRecords<storage::EntityChange>(connection).At(id));
    if (!change || !IsRename(change->content)) continue;
    for (const e10::ToolId tool : tools) renamed[tool] = 0;
  }
  return renamed;
}

// Raises the revision of each of `tools` to that of its last correction other than a rename.
void NoteChanges(const storage::Corrections& corrections, const e10::Catalog& catalog,
                 std::map<e10::ToolId, e10::Revision>& tools) {
  for (const auto& [id, correction] : corrections.by_id()) {
    const e10::Revision revision = correction.reversal ? correction.reversal->revision : id;
    const auto note = [&](const std::string& name) {
      const std::optional<e10::Address> address = catalog.FindAddress(name);
      const auto tool = address ? tools.find(address->home.tool) : tools.end();
      if (tool != tools.end()) tool->second = std::max(tool->second, revision);
    };
    if (const storage::Retraction* retraction = correction.retraction()) {
      std::ranges::for_each(retraction->names, note);
    } else if (!IsRename(*correction.change()) || !correction.in_force()) {
      note(correction.change()->entity);
      note(correction.change()->target);
    }
  }
}

}  // namespace

absl::StatusOr<bool> CorrectionIndex::Refresh(storage::Connection& connection,
                                              const e10::Catalog& catalog) {
  // A new name can be an alias from the start, as a new module under a tool's old name is.
  const bool corrected = catalog.corrected() != known_;
  if (catalog.corrected() == 0 || (!corrected && catalog.name_count() == name_count_)) return false;
  if (corrected) {
    ASSIGN_OR_RETURN(renamed_, FindRenamedTools(connection, catalog));
  }
  if (corrected && !renamed_.empty()) {
    ASSIGN_OR_RETURN(const auto corrections,
                     storage::Corrections::Load(connection, catalog.corrected()));
    NoteChanges(corrections, catalog, renamed_);
  }
  aliases_.clear();
  for (const e10::Tool& tool : catalog.tools()) {
    for (size_t part = 0; part < tool.names.size(); ++part) {
      const e10::EntityId place = {tool.id, static_cast<e10::PartId>(part)};
      if (const e10::EntityId home = catalog.HomeOf(place); home != place) {
        aliases_[home].push_back(tool.names[part]);
      }
    }
  }
  known_ = catalog.corrected();
  name_count_ = catalog.name_count();
  return corrected;
}

std::vector<std::string> CorrectionIndex::NamesOf(e10::EntityId entity,
                                                  const e10::Catalog& catalog) const {
  std::vector<std::string> names = {catalog.NameOf(entity)};
  if (const auto found = aliases_.find(entity); found != aliases_.end()) {
    names.insert(names.end(), found->second.begin(), found->second.end());
  }
  return names;
}

e10::Revision CorrectionIndex::LastChangeOf(const e10::Tool& tool) const {
  const auto found = tool.corrected > known_ ? renamed_.end() : renamed_.find(tool.id);
  return found == renamed_.end() ? tool.corrected : found->second;
}

std::string FirstNameOf(e10::EntityId entity, const e10::Catalog& catalog) {
  std::vector<std::string> names = catalog.FormerNames(entity);
  std::erase_if(names, [&](const std::string& name) { return !catalog.FindAddress(name); });
  return names.empty() ? catalog.NameOf(entity) : names.back();
}

}  // namespace fabtrack::server
