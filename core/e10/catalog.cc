#include "core/e10/catalog.h"

#include <iterator>
#include <tuple>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"

namespace fabtrack::e10 {

const Layout& Tool::LayoutOf(Revision revision) const {
  static const Layout& undefined = *new Layout;
  const auto found = definitions.find(revision);
  return found == definitions.end() ? undefined : *found->second.layout;
}

const Layout& Tool::LayoutAt(Micros time) const {
  const auto next = rulers.upper_bound(time);
  return LayoutOf(next == rulers.begin() ? 0 : std::prev(next)->second);
}

std::vector<const Layout*> Tool::LayoutsDuring(Period period) const {
  std::vector<const Layout*> layouts = {&LayoutAt(period.from)};
  for (auto next = rulers.upper_bound(period.from); next != rulers.end() && next->first < period.to;
       ++next) {
    layouts.push_back(&LayoutOf(next->second));
  }
  return layouts;
}

std::vector<PartId> Tool::PartsInOrder(Micros time) const {
  const Layout& layout = LayoutAt(time);
  NameMap<size_t> places = {{names[kWholeTool], 0}};
  const auto place_all = [&](const auto& parts) {
    for (const auto& part : parts) {
      places.emplace(layout.definition.FullName(part.name), places.size());
    }
  };
  place_all(layout.definition.process_sets);
  place_all(layout.definition.modules);

  std::vector<PartId> declared(places.size());
  std::vector<PartId> others;
  for (size_t part = 0; part < names.size(); ++part) {
    const auto place = places.find(names[part]);
    (place == places.end() ? others.emplace_back() : declared[place->second]) =
        static_cast<PartId>(part);
  }
  absl::c_sort(others, [&](PartId a, PartId b) { return NameLess(names[a], names[b]); });
  if (is_entity) others.insert(others.begin(), declared.begin(), declared.end());
  return others;
}

std::optional<EntityId> Catalog::Find(absl::string_view entity) const {
  const auto found = entities_.find(entity);
  if (found == entities_.end()) return std::nullopt;
  return found->second;
}

const Tool* Catalog::FindTool(absl::string_view entity) const {
  const auto found = tool_ids_.find(ToolNameOf(entity));
  return found == tool_ids_.end() ? nullptr : &tools_[found->second];
}

std::vector<const Tool*> Catalog::ToolsByName() const {
  std::vector<const Tool*> sorted;
  sorted.reserve(tools_.size());
  for (const Tool& each : tools_) sorted.push_back(&each);
  absl::c_sort(sorted, [](const Tool* a, const Tool* b) {
    return NameLess(a->names[kWholeTool], b->names[kWholeTool]);
  });
  return sorted;
}

absl::Status Catalog::CheckRoom(absl::string_view entity, size_t added, size_t added_in_all) const {
  if (entities_.size() + added_in_all > kMaxEntities) {
    return absl::ResourceExhaustedError(absl::StrCat("one daemon holds at most ", kMaxEntities,
                                                     " entities; divide the site among daemons"));
  }
  const Tool* owner = FindTool(entity);
  if (owner != nullptr && owner->names.size() + added > kMaxEntitiesPerTool) {
    return absl::ResourceExhaustedError(
        absl::StrCat("tool ", Quote(ToolNameOf(entity)), " may have at most ", kMaxEntitiesPerTool,
                     " entities; the text before \"/\" should name one tool, not an area"));
  }
  return absl::OkStatus();
}

EntityId Catalog::Add(absl::string_view entity) {
  if (const std::optional<EntityId> known = Find(entity)) return *known;
  const absl::string_view tool_name = ToolNameOf(entity);
  const auto [found, is_new] = tool_ids_.try_emplace(tool_name, static_cast<ToolId>(tools_.size()));
  if (is_new) tools_.push_back({.id = found->second, .names = {std::string(tool_name)}});

  Tool& owner = tools_[found->second];
  EntityId id = {owner.id, kWholeTool};
  if (entity.size() == tool_name.size()) {
    owner.is_entity = true;
  } else {
    id.part = static_cast<PartId>(owner.names.size());
    owner.names.emplace_back(entity);
  }
  entities_.emplace(entity, id);
  return id;
}

ToolId Catalog::Define(const ToolDefinition& definition, Micros effective_from, Revision revision) {
  const ToolId id = Add(definition.name).tool;
  Layout layout = ResolveLayout(definition, [&](const std::string& entity) {
    const PartId part = Add(entity).part;
    tools_[id].names[part] = entity;
    return part;
  });
  tools_[id].definitions[revision] = {effective_from,
                                      std::make_shared<const Layout>(std::move(layout))};
  tools_[id].rulers[effective_from] = revision;
  return id;
}

}  // namespace fabtrack::e10
