#include "storage/catalog_update.h"

#include <ranges>
#include <set>
#include <string>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/e10/names.h"
#include "storage/records/value_codec.h"

namespace fabtrack::storage {
namespace {

// Calls `visit` with every mention of a module or process set.
template <typename Visitor>
void ForEachPartName(e10::ToolDefinition& definition, const Visitor& visit) {
  for (auto& module : definition.modules) visit(module.name);
  for (auto& step : definition.key_group) absl::c_for_each(step, visit);
  for (auto& set : definition.process_sets) {
    visit(set.name);
    for (auto& step : set.steps) absl::c_for_each(step, visit);
  }
}

}  // namespace

std::optional<e10::ToolDefinition> FollowRenames(const e10::ToolDefinition& definition,
                                                 const e10::Aliases& aliases) {
  std::optional<std::string> name = aliases.FollowRenames(definition.name);
  if (!name || !e10::IsToolName(*name)) return std::nullopt;
  e10::ToolDefinition renamed = definition;
  renamed.name = *std::move(name);

  e10::ToolDefinition with_parts = renamed;
  const std::string prefix = renamed.FullName("");
  ForEachPartName(with_parts, [&](std::string& part) {
    const std::string now = aliases.FollowRenames(definition.FullName(part)).value_or("");
    if (absl::StartsWithIgnoreCase(now, prefix)) part = now.substr(prefix.size());
  });
  // Two parts can have come to share a name only through revocations.
  return IsMappable(with_parts) ? with_parts : renamed;
}

std::vector<e10::ToolId> ApplyToCatalog(const PlantUpdate& update, Revision revision,
                                        e10::Catalog& catalog) {
  const e10::PlantSettings& old = catalog.settings();
  catalog.set_settings({update.timezone.value_or(old.timezone),
                        update.strict_names.value_or(old.strict_names),
                        update.shifts.empty() ? old.shifts : update.shifts,
                        update.silence_after.value_or(old.silence_after)});
  std::vector<e10::ToolId> tools;
  e10::NameMap<bool> defined;
  for (const PlantUpdate::Tool& tool : update.tools) {
    const auto definition = FollowRenames(tool.definition, catalog.aliases());
    if (!definition || !defined.emplace(definition->name, true).second) continue;
    tools.push_back(catalog.Define(*definition, tool.effective_from, revision));
  }
  return tools;
}

absl::Status ApplyEntityChanges(Connection& journal, const Corrections& corrections, Revision last,
                                e10::Catalog& catalog) {
  ASSIGN_OR_RETURN(const auto updates,
                   KeyedRecords<PlantUpdate>(journal).DownFrom(last, INT64_MAX));
  catalog.ForgetPlant();
  catalog.SetAliases(corrections.MakeAliases());
  for (const auto& update : std::views::reverse(updates)) {
    ApplyToCatalog(update.content, update.revision, catalog);
  }
  for (const auto& [id, correction] : corrections.by_id()) {
    const EntityChange* const change = correction.change();
    if (change == nullptr) continue;
    catalog.Place(change->entity);  // So that even the alias of no entity touches a tool.
    if (change->kind != EntityChange::Kind::kRetirement) continue;
    const std::optional<std::string> name = catalog.aliases().FollowRenames(change->entity);
    if (name && correction.in_force())
      catalog.Retire(catalog.Place(*name).home, {change->time, id});
  }
  return absl::OkStatus();
}

std::vector<e10::ToolId> ToolsWithEntityChanges(const e10::Catalog& before,
                                                const e10::Catalog& after) {
  std::set<e10::ToolId> tools;
  for (const e10::Tool& tool : before.tools()) {
    const e10::Tool& later = after.tool(tool.id);
    if (tool.retirements != later.retirements || tool.names != later.names) tools.insert(tool.id);
    for (size_t part = 0; part < tool.names.size(); ++part) {
      const e10::EntityId place = {tool.id, static_cast<e10::PartId>(part)};
      const e10::EntityId old_home = before.HomeOf(place);
      const e10::EntityId new_home = after.HomeOf(place);
      if (old_home != new_home) tools.insert({old_home.tool, new_home.tool});
    }
  }
  // A definition that a revocation gives back to a name may be all that a new tool has.
  for (size_t id = before.tools().size(); id < after.tools().size(); ++id) {
    tools.insert(static_cast<e10::ToolId>(id));
  }
  return {tools.begin(), tools.end()};
}

std::vector<e10::ToolId> ToolsOf(const Retraction& retraction, const e10::Catalog& catalog) {
  std::set<e10::ToolId> tools;
  for (const std::string& name : retraction.names) {
    if (const auto address = catalog.FindAddress(name)) tools.insert(address->home.tool);
  }
  return {tools.begin(), tools.end()};
}

}  // namespace fabtrack::storage
