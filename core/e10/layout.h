// A tool's definition with its names resolved to numbers: the form that mapping works on.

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

// Numbers the entities of one tool. A number never changes, whatever the definitions do.
using PartId = uint16_t;
inline constexpr PartId kWholeTool = 0;

// Rising, with no repeats.
using PartSet = absl::InlinedVector<PartId, 8>;

void Insert(PartSet& set, PartId part);

enum class Role : uint8_t { kUndeclared, kDirectTool, kModule, kProcessSet, kClusterTool };

constexpr bool IsDerived(Role role) {
  return role == Role::kProcessSet || role == Role::kClusterTool;
}

struct ProcessSet {
  std::optional<PartId> part;  // The implicit process set is no entity.
  std::vector<PartSet> steps;  // With those of the key group.
  PartSet modules;
  PartSet processing_modules;
};

// The default value is the layout of a tool with no definition.
struct Layout {
  ToolDefinition definition;
  PartSet modules;
  std::vector<ProcessSet> process_sets;  // Empty only if `modules` is.
  std::vector<Role> roles;               // By part.

  Role RoleOf(PartId part) const { return part < roles.size() ? roles[part] : Role::kUndeclared; }

  // The modules whose downtime and episodes count for `part`. A directly tracked entity is its own.
  PartSet MembersOf(PartId part) const;
};

// `definition` must be valid. `part_of` numbers an entity by its full name.
Layout ResolveLayout(ToolDefinition definition,
                     absl::FunctionRef<PartId(const std::string&)> part_of);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_LAYOUT_H_
