// The catalog holds every known entity, grouped by tool, with the tools' definitions and the
// plant's settings. It turns names into the numbers that the rest of the code uses.
//
// An entity is anything that has a history of states: a tool ("CT1"), or one of its modules or
// process sets ("CT1/A"). It becomes known when an event or a definition first names it, and is
// never removed.

#ifndef FABTRACK_CORE_E10_CATALOG_H_
#define FABTRACK_CORE_E10_CATALOG_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/base/time.h"
#include "core/e10/layout.h"
#include "core/e10/names.h"
#include "core/e10/shift.h"
#include "core/e10/timeline.h"

namespace fabtrack::e10 {

inline constexpr size_t kMaxEntities = 200'000;
inline constexpr size_t kMaxEntitiesPerTool = 1'000;

// Numbers tools from 0, in the order in which they became known.
using ToolId = uint32_t;

struct EntityId {
  ToolId tool = 0;
  PartId part = kWholeTool;
  auto operator<=>(const EntityId&) const = default;
};

// The entities whose names share the text before "/", whether or not a plant file defines them, and
// every definition that the tool has had.
struct Tool {
  struct Definition {
    Micros effective_from = kBeginningOfTime;
    std::shared_ptr<const Layout> layout;
  };

  ToolId id = 0;
  std::vector<std::string> names;  // Full names such as "CT1/A", indexed by PartId.
  bool is_entity = false;          // False while only names such as "TOOL/A" have been seen.
  // Keyed by the revision of the journal that brought each. Those that were replaced stay.
  std::map<Revision, Definition> definitions;
  // For each instant at which a definition takes effect, its key in `definitions`.
  std::map<Micros, Revision> rulers;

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

// Names match without regard to ASCII case. Add() and Define() invalidate pointers and references
// to tools, and must not run while another thread reads the same catalog.
class Catalog {
 public:
  const PlantSettings& settings() const { return settings_; }
  const std::vector<Tool>& tools() const { return tools_; }
  const Tool& tool(ToolId id) const { return tools_[id]; }
  const std::string& NameOf(EntityId entity) const { return tool(entity.tool).names[entity.part]; }
  size_t entity_count() const { return entities_.size(); }

  std::optional<EntityId> Find(absl::string_view entity) const;

  // Returns the tool that `entity` belongs to by its name, or null if that tool is unknown. For
  // example, "CT1/X" finds CT1 even if it has no part X.
  const Tool* FindTool(absl::string_view entity) const;

  std::vector<const Tool*> ToolsByName() const;

  // Returns RESOURCE_EXHAUSTED unless `added` more entities fit into the tool of `entity`, and
  // `added_in_all` more into the plant. Add() and Define() do not check these limits themselves.
  absl::Status CheckRoom(absl::string_view entity, size_t added, size_t added_in_all) const;

  // Finds or adds the entity. Its name keeps the first spelling seen, until a definition gives one.
  EntityId Add(absl::string_view entity);

  // Adds the entities of `definition`, which must be valid, and puts it in force from
  // `effective_from` until the tool's next definition. It replaces any with the same start.
  ToolId Define(const ToolDefinition& definition, Micros effective_from, Revision revision);

  void set_settings(const PlantSettings& settings) { settings_ = settings; }

 private:
  PlantSettings settings_;
  std::vector<Tool> tools_;
  NameMap<ToolId> tool_ids_;
  NameMap<EntityId> entities_;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_CATALOG_H_
