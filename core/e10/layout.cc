#include "core/e10/layout.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/types/span.h"
#include "core/e10/names.h"

namespace fabtrack::e10 {
namespace {

struct ResolvedModule {
  PartId part;
  ModuleKind kind;
};

void AddSteps(const std::vector<ToolDefinition::Step>& steps,
              const NameMap<ResolvedModule>& modules, ProcessSet& set) {
  for (const ToolDefinition::Step& names : steps) {
    PartSet& step = set.steps.emplace_back();
    for (const std::string& name : names) {
      const ResolvedModule& module = modules.at(name);
      Insert(step, module.part);
      Insert(set.modules, module.part);
      if (module.kind == ModuleKind::kProcessing) Insert(set.processing_modules, module.part);
    }
  }
}

}  // namespace

void Insert(PartSet& set, PartId part) {
  auto* const place = absl::c_lower_bound(set, part);
  if (place == set.end() || *place != part) set.insert(place, part);
}

PartSet Layout::MembersOf(PartId part) const {
  if (RoleOf(part) == Role::kClusterTool) return modules;
  for (const ProcessSet& set : process_sets) {
    if (set.part == part) return set.modules;
  }
  return {part};
}

std::optional<ProcessSet> WithoutRetired(ProcessSet set, const Layout& layout,
                                         absl::FunctionRef<bool(PartId)> is_retired) {
  if (set.part && is_retired(*set.part)) return std::nullopt;
  const auto drop_retired = [&](PartSet& modules) {
    modules.erase(std::remove_if(modules.begin(), modules.end(), is_retired), modules.end());
  };
  drop_retired(set.modules);
  drop_retired(set.processing_modules);
  absl::c_for_each(set.steps, drop_retired);
  const size_t shared_steps = set.part ? layout.definition.key_group.size() : set.steps.size();
  const auto is_empty = [](const PartSet& step) { return step.empty(); };
  if (set.modules.empty() ||
      absl::c_any_of(absl::MakeSpan(set.steps).subspan(shared_steps), is_empty)) {
    return std::nullopt;
  }
  std::erase_if(set.steps, is_empty);
  return set;
}

Layout ResolveLayout(ToolDefinition definition,
                     absl::FunctionRef<PartId(const std::string&)> part_of) {
  Layout layout;
  const auto declare = [&](const std::string& entity, Role role) {
    const PartId part = part_of(entity);
    layout.roles.resize(std::max<size_t>(layout.roles.size(), part + 1), Role::kUndeclared);
    layout.roles[part] = role;
    return part;
  };
  declare(definition.name, definition.modules.empty() ? Role::kDirectTool : Role::kClusterTool);

  NameMap<ResolvedModule> modules;
  for (const ToolDefinition::Module& module : definition.modules) {
    const PartId part = declare(definition.FullName(module.name), Role::kModule);
    modules[module.name] = {part, module.kind};
    Insert(layout.modules, part);
  }
  for (const ToolDefinition::ProcessSet& declared : definition.process_sets) {
    ProcessSet& set = layout.process_sets.emplace_back();
    set.part = declare(definition.FullName(declared.name), Role::kProcessSet);
    AddSteps(definition.key_group, modules, set);
    AddSteps(declared.steps, modules, set);
  }
  if (definition.process_sets.empty() && !definition.modules.empty()) {
    ProcessSet& all_in_series = layout.process_sets.emplace_back();
    for (const ToolDefinition::Module& module : definition.modules) {
      AddSteps({{module.name}}, modules, all_in_series);
    }
  }
  layout.definition = std::move(definition);
  return layout;
}

}  // namespace fabtrack::e10
