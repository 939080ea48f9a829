// A definition says how a tool is built, in the names that a plant file uses.
//
// A tool with no modules is tracked directly: its host sends its states. A tool with modules is a
// cluster tool, whose states are derived from those of the modules. A process set is one path
// through a cluster tool. It is a list of steps, each of which any one of its alternative modules
// can do. For example, the steps {{"A"}, {"B", "C"}} need A, and either B or C.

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

// Only a processing module makes a process set productive by being productive itself. Downtime of a
// module of any kind can block a step.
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
  std::string tool_set;  // The group of like tools that it belongs to, or empty for none.
  std::vector<Module> modules;
  std::vector<Step> key_group;           // The steps that every process set has besides its own.
  std::vector<ProcessSet> process_sets;  // With none, all the modules are in series.

  // Returns the entity name of a module or process set, such as "CT1/A" for "A".
  std::string FullName(const std::string& part) const { return name + "/" + part; }

  bool operator==(const ToolDefinition&) const = default;
};

// Checks the names, the limits above, and that steps name only the tool's modules. Returns
// INVALID_ARGUMENT for the first fault, with a message that starts with the path of its field, as
// in "process_sets[1].steps[0]: ".
absl::Status Validate(const ToolDefinition& tool);

// Returns a phrase for each difference between two definitions, such as "removes module B".
// `before` is null for a new tool.
std::vector<std::string> DescribeChanges(const ToolDefinition* before, const ToolDefinition& after);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_DEFINITION_H_
