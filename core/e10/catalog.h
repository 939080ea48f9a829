// The catalog holds every known entity, grouped by tool, with the tools' definitions and the
// plant's settings. It turns names into the numbers that the rest of the code uses.
//
// An entity is anything that has a history of states: a tool ("CT1"), or one of its modules or
// process sets ("CT1/A"). It exists while a definition, or an event or reading in force, names it.
//
// Every name that was ever seen keeps its "place", which is its EntityId. That holds also when its
// entity has ceased to exist, or the name has become an alias (aliases.h). The "home" of a name is
// the place of the name that it stands for.

#ifndef FABTRACK_CORE_E10_CATALOG_H_
#define FABTRACK_CORE_E10_CATALOG_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/base/time.h"
#include "core/e10/aliases.h"
#include "core/e10/layout.h"
#include "core/e10/names.h"
#include "core/e10/shift.h"
#include "core/e10/timeline.h"

namespace fabtrack::e10 {

inline constexpr size_t kMaxEntities = 200'000;
inline constexpr size_t kMaxEntitiesPerTool = 1'000;

// The same for places, which include those of aliases and of entities that no longer exist.
inline constexpr size_t kMaxNames = 1'000'000;
inline constexpr size_t kMaxNamesPerTool = 4'000;

// The entities whose names share the text before "/", whether or not a plant file defines them, and
// every definition that the tool has had.
struct Tool {
  struct Definition {
    Micros effective_from = kBeginningOfTime;
    std::shared_ptr<const Layout> layout;
  };

  struct Retirement {
    Micros time = 0;
    Revision revision = 0;  // Of the record that asked for it.
    bool operator==(const Retirement&) const = default;
  };

  ToolId id = 0;
  std::vector<std::string> names;  // Full names such as "CT1/A", indexed by PartId.
  bool is_entity = false;          // False while only names such as "TOOL/A" have been seen.
  // Keyed by the revision of the journal that brought each. Those that were replaced stay.
  std::map<Revision, Definition> definitions;
  // For each instant at which a definition takes effect, its key in `definitions`.
  std::map<Micros, Revision> rulers;
  std::set<PartId> absent;  // The parts, other than the whole tool, that do not exist.
  std::map<PartId, Retirement> retirements;  // That of the whole tool covers its parts.
  Revision corrected = 0;  // The last correction that touched the tool, or 0 for none.

  // Whether `part` is an entity, and not only a name that was once seen.
  bool Exists(PartId part) const { return part == kWholeTool ? is_entity : !absent.contains(part); }

  // Whether the tool or any of its parts exists.
  bool HasEntities() const { return is_entity || absent.size() + 1 < names.size(); }

  // Whether any of the tool's definitions, replaced ones too, names `part`.
  bool Declares(PartId part) const;

  // Returns the time from which `part` is retired, or kEndOfTime.
  Micros RetiredAt(PartId part) const;

  // Returns the layout of the definition that `revision` brought. Revision 0 stands for no
  // definition, and gives the default Layout.
  const Layout& LayoutOf(Revision revision) const;

  // Returns the layout in force at `time`, which is the default one before the first definition.
  const Layout& LayoutAt(Micros time) const;

  // Returns the layout in force at the start of `period`, then each that takes effect within it.
  std::vector<const Layout*> LayoutsDuring(Period period) const;

  // Returns the tool's entities in the order of a listing: the tool, its process sets and its
  // modules as they are defined at `time`, then any others by name.
  std::vector<PartId> PartsInOrder(Micros time) const;
};

struct PlantSettings {
  std::string timezone;       // A name such as "Asia/Taipei". Empty if none was given.
  bool strict_names = false;  // If true, events for names that no definition has are refused.
  std::vector<Shift> shifts;
  // How far a report may reach past the last word of a tool before it draws a warning.
  Micros silence_after = 7 * kDay;
  bool operator==(const PlantSettings&) const = default;
};

// Where a name stands in the catalog.
struct Address {
  EntityId place;
  EntityId home;  // The same as `place`, unless the name is an alias.
};

// Names match without regard to ASCII case. Any change invalidates pointers and references
// to tools, and must not run while another thread reads the same catalog.
class Catalog {
 public:
  const PlantSettings& settings() const { return settings_; }
  const Aliases& aliases() const { return aliases_; }
  // Indexed by ToolId, so it includes tools none of whose entities exist.
  const std::vector<Tool>& tools() const { return tools_; }
  const Tool& tool(ToolId id) const { return tools_[id]; }
  const std::string& NameOf(EntityId entity) const { return tool(entity.tool).names[entity.part]; }
  size_t entity_count() const { return entity_count_; }
  size_t name_count() const { return addresses_.size(); }

  // The last correction of any tool, or 0 for none.
  Revision corrected() const { return corrected_; }

  // Returns the entity that the name or alias stands for, if it exists.
  std::optional<EntityId> Find(absl::string_view entity) const;

  // Returns the address of a name that has a place, whether or not its entity exists.
  std::optional<Address> FindAddress(absl::string_view name) const;

  EntityId HomeOf(EntityId place) const;

  // Returns the names that `entity` was renamed from.
  std::vector<std::string> FormerNames(EntityId entity) const {
    return aliases_.FormerNames(NameOf(entity));
  }

  // Returns the tool that `entity` belongs to by its name, or null if that tool is unknown. For
  // example, "CT1/X" finds CT1 even if it has no part X.
  const Tool* FindTool(absl::string_view entity) const;

  // Returns the tools that have entities.
  std::vector<const Tool*> ToolsByName() const;

  // Returns RESOURCE_EXHAUSTED unless `added` more entities fit into the tool of `entity`, and
  // `added_in_all` more into the plant. Add() and Define() do not check these limits themselves.
  absl::Status CheckRoom(absl::string_view entity, size_t added, size_t added_in_all) const;

  // Finds or adds the entity. Its name keeps the first spelling seen, until a definition gives one.
  EntityId Add(absl::string_view entity);

  // Gives the name and its home a place if they have none. It makes no entity exist.
  Address Place(absl::string_view name);

  void SetExists(EntityId entity, bool exists);

  // Adds the entities of `definition`, which must be valid, and puts it in force from
  // `effective_from` until the tool's next definition. It replaces any with the same start.
  ToolId Define(const ToolDefinition& definition, Micros effective_from, Revision revision);

  void set_settings(const PlantSettings& settings) { settings_ = settings; }

  // Retires the entity, unless it is retired from an earlier time already.
  void Retire(EntityId entity, Tool::Retirement retirement);

  // Forgets all settings, definitions and retirements, so that they can be made again under other
  // aliases. Names keep their places, and entities go on existing.
  void ForgetPlant();

  // Replaces the aliases, and gives every name its new home.
  void SetAliases(Aliases aliases);

  void MarkCorrected(ToolId tool, Revision revision);

 private:
  EntityId PlaceAsSpelled(absl::string_view name);

  PlantSettings settings_;
  std::vector<Tool> tools_;
  NameMap<Address> addresses_;
  Aliases aliases_;
  size_t entity_count_ = 0;
  Revision corrected_ = 0;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_CATALOG_H_
