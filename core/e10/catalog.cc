#include "core/e10/catalog.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"

namespace fabtrack::e10 {

bool Tool::Declares(PartId part) const {
  return absl::c_any_of(definitions, [&](const auto& each) {
    return each.second.layout->RoleOf(part) != Role::kUndeclared;
  });
}

Micros Tool::RetiredAt(PartId part) const {
  const auto time_of = [&](PartId whose) {
    const auto found = retirements.find(whose);
    return found == retirements.end() ? kEndOfTime : found->second.time;
  };
  return std::min(time_of(part), time_of(kWholeTool));
}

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
    if (!Exists(static_cast<PartId>(part))) continue;
    const auto place = places.find(names[part]);
    (place == places.end() ? others.emplace_back() : declared[place->second]) =
        static_cast<PartId>(part);
  }
  absl::c_sort(others, [&](PartId a, PartId b) { return NameLess(names[a], names[b]); });
  if (is_entity) others.insert(others.begin(), declared.begin(), declared.end());
  return others;
}

std::optional<EntityId> Catalog::Find(absl::string_view entity) const {
  std::optional<Address> address = FindAddress(entity);
  if (!address) address = FindAddress(aliases_.Resolve(entity));
  if (!address || !tool(address->home.tool).Exists(address->home.part)) return std::nullopt;
  return address->home;
}

std::optional<Address> Catalog::FindAddress(absl::string_view name) const {
  const auto found = addresses_.find(name);
  return found == addresses_.end() ? std::nullopt : std::optional(found->second);
}

EntityId Catalog::HomeOf(EntityId place) const { return addresses_.at(NameOf(place)).home; }

const Tool* Catalog::FindTool(absl::string_view entity) const {
  const auto found = addresses_.find(ToolNameOf(aliases_.Resolve(entity)));
  if (found == addresses_.end()) return nullptr;
  const Tool& owner = tool(found->second.place.tool);
  return owner.HasEntities() ? &owner : nullptr;
}

std::vector<const Tool*> Catalog::ToolsByName() const {
  std::vector<const Tool*> sorted;
  sorted.reserve(tools_.size());
  for (const Tool& each : tools_) {
    if (each.HasEntities()) sorted.push_back(&each);
  }
  absl::c_sort(sorted, [](const Tool* a, const Tool* b) {
    return NameLess(a->names[kWholeTool], b->names[kWholeTool]);
  });
  return sorted;
}

absl::Status Catalog::CheckRoom(absl::string_view entity, size_t added, size_t added_in_all) const {
  if (entity_count_ + added_in_all > kMaxEntities || name_count() + added_in_all > kMaxNames) {
    return absl::ResourceExhaustedError(absl::StrCat("one daemon holds at most ", kMaxEntities,
                                                     " entities and ", kMaxNames,
                                                     " names; divide the site among daemons"));
  }
  const std::optional<Address> whole = FindAddress(ToolNameOf(aliases_.Resolve(entity)));
  if (!whole) return absl::OkStatus();
  const Tool& owner = tool(whole->place.tool);
  if (owner.names.size() - owner.absent.size() + added > kMaxEntitiesPerTool) {
    return absl::ResourceExhaustedError(
        absl::StrCat("tool ", Quote(ToolNameOf(entity)), " may have at most ", kMaxEntitiesPerTool,
                     " entities; the text before \"/\" should name one tool, not an area"));
  }
  if (owner.names.size() + added <= kMaxNamesPerTool) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("tool ", Quote(ToolNameOf(entity)), " may have at most ", kMaxNamesPerTool,
                   " names, with aliases and those of entities that are gone"));
}

EntityId Catalog::Add(absl::string_view entity) {
  const Address address = Place(entity);
  const EntityId home = address.home;
  if (tool(home.tool).Exists(home.part)) return home;
  // A tool's own name goes on being spelled as its parts spell it.
  if (address.place == home && (home.part != kWholeTool || !tool(home.tool).HasEntities())) {
    tools_[home.tool].names[home.part] = std::string(entity);
  }
  SetExists(home, true);
  return home;
}

Address Catalog::Place(absl::string_view name) {
  if (const std::optional<Address> known = FindAddress(name)) return *known;
  const Address address = {PlaceAsSpelled(name), PlaceAsSpelled(aliases_.Resolve(name))};
  return addresses_.at(name) = address;
}

// A name that is new here is its own home.
EntityId Catalog::PlaceAsSpelled(absl::string_view name) {
  if (const std::optional<Address> known = FindAddress(name)) return known->place;
  EntityId id = {static_cast<ToolId>(tools_.size()), kWholeTool};
  if (IsToolName(name)) {
    tools_.push_back({.id = id.tool, .names = {std::string(name)}});
  } else {
    Tool& owner = tools_[Place(ToolNameOf(name)).place.tool];
    // The tool's name may be an alias of this very name, which has then just been placed.
    if (const std::optional<Address> known = FindAddress(name)) return known->place;
    id = {owner.id, static_cast<PartId>(owner.names.size())};
    owner.names.emplace_back(name);
    owner.absent.insert(id.part);
  }
  addresses_.emplace(name, Address{id, id});
  return id;
}

void Catalog::SetExists(EntityId entity, bool exists) {
  Tool& owner = tools_[entity.tool];
  if (owner.Exists(entity.part) == exists) return;
  entity_count_ = exists ? entity_count_ + 1 : entity_count_ - 1;
  if (entity.part == kWholeTool) {
    owner.is_entity = exists;
  } else if (exists) {
    owner.absent.erase(entity.part);
  } else {
    owner.absent.insert(entity.part);
  }
}

ToolId Catalog::Define(const ToolDefinition& definition, Micros effective_from, Revision revision) {
  const ToolId id = PlaceAsSpelled(definition.name).tool;
  Layout layout = ResolveLayout(definition, [&](const std::string& entity) {
    const PartId part = PlaceAsSpelled(entity).part;
    SetExists({id, part}, true);
    tools_[id].names[part] = entity;
    return part;
  });
  tools_[id].definitions[revision] = {effective_from,
                                      std::make_shared<const Layout>(std::move(layout))};
  tools_[id].rulers[effective_from] = revision;
  return id;
}

void Catalog::Retire(EntityId entity, Tool::Retirement retirement) {
  auto& known = tools_[entity.tool].retirements.try_emplace(entity.part, retirement).first->second;
  if (retirement.time < known.time) known = retirement;
}

void Catalog::ForgetPlant() {
  settings_ = {};
  for (Tool& each : tools_) {
    each.definitions.clear();
    each.rulers.clear();
    each.retirements.clear();
  }
}

// Homes that are new are added on the way, in an order that depends only on the places before.
void Catalog::SetAliases(Aliases aliases) {
  aliases_ = std::move(aliases);
  for (size_t id = 0; id < tools_.size(); ++id) {  // NOLINT(modernize-loop-convert): it grows.
    for (size_t part = 0; part < tools_[id].names.size(); ++part) {
      const std::string name = tools_[id].names[part];
      const EntityId home = PlaceAsSpelled(aliases_.Resolve(name));
      addresses_.at(name).home = home;
    }
  }
}

void Catalog::MarkCorrected(ToolId tool, Revision revision) {
  tools_[tool].corrected = revision;
  corrected_ = std::max(corrected_, revision);
}

}  // namespace fabtrack::e10
