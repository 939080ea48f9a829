// A layout is a tool's definition (definition.h) with its names resolved to numbers. It is the form
// that mapping works on when it derives the states of process sets and cluster tools from those of
// their modules.

#ifndef FABTRACK_CORE_E10_LAYOUT_H_
#define FABTRACK_CORE_E10_LAYOUT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/functional/function_ref.h"
#include "core/e10/definition.h"

namespace fabtrack::e10 {

// Numbers the entities, or "parts", of one tool: the tool itself is kWholeTool, and its modules and
// process sets follow. A part keeps its number however the tool's definition changes.
using PartId = uint16_t;
inline constexpr PartId kWholeTool = 0;

// Numbers tools from 0, in the order in which they became known.
using ToolId = uint32_t;

struct EntityId {
  ToolId tool = 0;
  PartId part = kWholeTool;
  auto operator<=>(const EntityId&) const = default;
};

// A set of parts, kept in rising order with no repeats. Add to it with Insert().
using PartSet = absl::InlinedVector<PartId, 8>;

void Insert(PartSet& set, PartId part);

// What a definition makes of a part. kUndeclared is a part that it does not mention, and
// kDirectTool is a tool with no modules.
enum class Role : uint8_t { kUndeclared, kDirectTool, kModule, kProcessSet, kClusterTool };

// Whether the part's states are worked out from modules. Any other part is "directly tracked": its
// states are those that its host sends.
constexpr bool IsDerived(Role role) {
  return role == Role::kProcessSet || role == Role::kClusterTool;
}

// One path through a cluster tool.
struct ProcessSet {
  // Absent for the implicit process set of a tool that declares none, which has all the modules in
  // series and is not an entity.
  std::optional<PartId> part;
  std::vector<PartSet> steps;  // The alternative modules of each step, key group included.
  PartSet modules;             // Every module of those steps.
  PartSet processing_modules;
};

// The default value is the layout of a tool with no definition.
struct Layout {
  ToolDefinition definition;
  PartSet modules;
  std::vector<ProcessSet> process_sets;  // Empty only if `modules` is.
  std::vector<Role> roles;               // Indexed by PartId. It may be short, so use RoleOf().

  Role RoleOf(PartId part) const { return part < roles.size() ? roles[part] : Role::kUndeclared; }

  // Returns the members of `part`: the modules whose downtime counts in its quantities. They are
  // all the modules of a cluster tool or process set. A directly tracked entity is its own only
  // member.
  PartSet MembersOf(PartId part) const;
};

// Returns what is left of `set`, which is one of `layout`'s, without its retired modules. Returns
// nothing if it is out of service: if it is retired itself, or one of its own steps has no module
// left. A step that all process sets share is simply left out, so that it stops none of them.
std::optional<ProcessSet> WithoutRetired(ProcessSet set, const Layout& layout,
                                         absl::FunctionRef<bool(PartId)> is_retired);

// `definition` must have passed Validate(). `part_of` is called with the full name of each entity
// that it declares, and returns that entity's number.
Layout ResolveLayout(ToolDefinition definition,
                     absl::FunctionRef<PartId(const std::string&)> part_of);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_LAYOUT_H_
