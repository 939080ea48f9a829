// How a tool is built, in the names that a plant file uses.

#ifndef FABTRACK_CORE_E10_DEFINITION_H_
#define FABTRACK_CORE_E10_DEFINITION_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace fabtrack::e10 {

inline constexpr size_t kMaxModules = 256;      // In one tool.
inline constexpr size_t kMaxProcessSets = 128;  // In one tool.
inline constexpr size_t kMaxSteps = 256;        // In one process set or key group.

enum class ModuleKind : uint8_t { kProcessing, kSupport, kMainframe };

struct ToolDefinition {
  using Step = std::vector<std::string>;  // The names of its alternative modules.

  struct Module {
    std::string name;
    ModuleKind kind = ModuleKind::kProcessing;
    bool operator==(const Module&) const = default;
  };

  struct ProcessSet {
    std::string name;
    std::vector<Step> steps;
    bool operator==(const ProcessSet&) const = default;
  };

  std::string name;
  std::string tool_set;
  std::vector<Module> modules;
  std::vector<Step> key_group;
  std::vector<ProcessSet> process_sets;

  // The entity name of a module or process set.
  std::string FullName(const std::string& part) const { return name + "/" + part; }

  bool operator==(const ToolDefinition&) const = default;
};

// An error starts with the path of its field, as in "process_sets[1].steps[0]: ".
absl::Status Validate(const ToolDefinition& tool);

// What `after` changes, a phrase for each difference. `before` is null for a new tool.
std::vector<std::string> DescribeChanges(const ToolDefinition* before, const ToolDefinition& after);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_DEFINITION_H_
