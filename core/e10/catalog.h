// Every known entity, grouped by tool, with the tools' definitions and the plant's settings.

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

// The entities whose names share the text before "/", whether or not a plant defines them.
struct Tool {
  struct Definition {
    Micros effective_from = kBeginningOfTime;
    std::shared_ptr<const Layout> layout;
  };

  ToolId id = 0;
  std::vector<std::string> names;  // Full names, by part.
  bool is_entity = false;          // False while only names such as "TOOL/A" have been seen.
  std::map<Revision, Definition> definitions;
  std::map<Micros, Revision> rulers;  // Which of `definitions` takes over when.

  // Revision 0 stands for no definition.
  const Layout& LayoutOf(Revision revision) const;
  const Layout& LayoutAt(Micros time) const;
  std::vector<const Layout*> LayoutsDuring(Period period) const;

  // Its entities for a listing: the tool, its process sets and its modules as they are defined at
  // `time`, then any others by name.
  std::vector<PartId> PartsInOrder(Micros time) const;
};

struct PlantSettings {
  std::string timezone;  // Empty if none was given.
  bool strict_names = false;
  std::vector<Shift> shifts;
  bool operator==(const PlantSettings&) const = default;
};

class Catalog {
 public:
  const PlantSettings& settings() const { return settings_; }
  const std::vector<Tool>& tools() const { return tools_; }
  const Tool& tool(ToolId id) const { return tools_[id]; }
  const std::string& NameOf(EntityId entity) const { return tool(entity.tool).names[entity.part]; }
  size_t entity_count() const { return entities_.size(); }

  std::optional<EntityId> Find(absl::string_view entity) const;

  // The tool of any entity name, known or not; null if there is none.
  const Tool* FindTool(absl::string_view entity) const;

  std::vector<const Tool*> ToolsByName() const;

  // Whether `added` more entities fit into the tool of `entity`, and `added_in_all` into the plant.
  absl::Status CheckRoom(absl::string_view entity, size_t added, size_t added_in_all) const;

  // Finds or adds the entity. It keeps the first spelling seen, until a definition gives one.
  EntityId Add(absl::string_view entity);

  // Lets a valid `definition` rule from `effective_from` until the tool's next one, in place of any
  // with the same start.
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
