#include "core/e10/definition.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"

namespace fabtrack::e10 {
namespace {

using Step = ToolDefinition::Step;

absl::Status Fault(absl::string_view place, absl::string_view cause) {
  return At(place, absl::InvalidArgumentError(cause));
}

absl::Status CheckCount(absl::string_view place, size_t count, size_t limit) {
  if (count <= limit) return absl::OkStatus();
  return Fault(place, absl::StrCat("has ", count, " entries; the limit is ", limit));
}

absl::Status CheckSimpleName(absl::string_view place, const std::string& name) {
  if (absl::StrContains(name, '/')) {
    return Fault(place, absl::StrCat(Quote(name), " has a \"/\", which joins a tool to its parts"));
  }
  return At(place, CheckName(name));
}

// Modules and process sets share one set of names; `places` says where each was given.
template <typename Part>
absl::Status CheckPartNames(const ToolDefinition& tool, absl::string_view field,
                            const std::vector<Part>& parts, NameMap<std::string>& places) {
  for (size_t i = 0; i < parts.size(); ++i) {
    const std::string place = absl::StrCat(field, "[", i, "].name");
    RETURN_IF_ERROR(CheckSimpleName(place, parts[i].name));
    RETURN_IF_ERROR(At(place, CheckName(tool.FullName(parts[i].name))));
    const auto [first, is_new] = places.emplace(parts[i].name, place);
    if (!is_new) {
      return Fault(place, absl::StrCat(Quote(parts[i].name), " repeats ", first->second, " of ",
                                       tool.name, "; names must differ by more than case"));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckSteps(const ToolDefinition& tool, absl::string_view field,
                        const std::vector<Step>& steps, const NameMap<std::string>& modules) {
  RETURN_IF_ERROR(CheckCount(field, steps.size(), kMaxSteps));
  for (size_t i = 0; i < steps.size(); ++i) {
    const std::string place = absl::StrCat(field, "[", i, "]");
    if (steps[i].empty()) return Fault(place, "the step is empty; name at least one module");
    NameMap<bool> seen;
    for (const std::string& module : steps[i]) {
      if (!modules.contains(module)) {
        return Fault(place, absl::StrCat("unknown module ", Quote(module),
                                         "; list it under the modules of ", tool.name));
      }
      if (!seen.emplace(module, true).second) {
        return Fault(place, absl::StrCat("module ", Quote(module), " is repeated in the step"));
      }
    }
  }
  return absl::OkStatus();
}

std::string Describe(const std::vector<Step>& steps) {
  if (steps.empty()) return "no steps";
  return absl::StrJoin(steps, " > ", [](std::string* out, const Step& step) {
    absl::StrAppend(out, absl::StrJoin(step, "|"));
  });
}

std::string Describe(const ToolDefinition::ProcessSet& set) { return Describe(set.steps); }

std::string Describe(const ToolDefinition::Module& module) {
  if (module.kind == ModuleKind::kProcessing) return "processing";
  return module.kind == ModuleKind::kSupport ? "support" : "mainframe";
}

template <typename Part>
void DescribeParts(absl::string_view noun, const std::vector<Part>& before,
                   const std::vector<Part>& after, std::vector<std::string>& changes) {
  NameMap<std::string> unmatched;
  for (const Part& part : before) unmatched[part.name] = Describe(part);
  for (const Part& part : after) {
    const std::string now = Describe(part);
    const auto was = unmatched.extract(part.name);
    if (was.empty()) {
      changes.push_back(absl::StrCat("adds ", noun, " ", part.name, " (", now, ")"));
    } else if (was.mapped() != now) {
      changes.push_back(
          absl::StrCat("changes ", noun, " ", part.name, " from ", was.mapped(), " to ", now));
    }
  }
  for (const Part& part : before) {
    if (unmatched.contains(part.name)) {
      changes.push_back(absl::StrCat("removes ", noun, " ", part.name));
    }
  }
}

std::string DescribeNewTool(const ToolDefinition& tool) {
  std::string text = "adds the tool";
  if (!tool.tool_set.empty()) absl::StrAppend(&text, " to tool set ", tool.tool_set);
  if (tool.modules.empty()) return text + ", tracked directly";
  return absl::StrCat(text, ", with ", Counted(std::ssize(tool.modules), "module"), " and ",
                      Counted(std::ssize(tool.process_sets), "process set"));
}

}  // namespace

absl::Status Validate(const ToolDefinition& tool) {
  RETURN_IF_ERROR(CheckSimpleName("name", tool.name));
  if (!tool.tool_set.empty()) RETURN_IF_ERROR(At("tool_set", CheckName(tool.tool_set)));
  RETURN_IF_ERROR(CheckCount("modules", tool.modules.size(), kMaxModules));
  RETURN_IF_ERROR(CheckCount("process_sets", tool.process_sets.size(), kMaxProcessSets));

  NameMap<std::string> modules;
  RETURN_IF_ERROR(CheckPartNames(tool, "modules", tool.modules, modules));
  NameMap<std::string> parts = modules;
  RETURN_IF_ERROR(CheckPartNames(tool, "process_sets", tool.process_sets, parts));

  RETURN_IF_ERROR(CheckSteps(tool, "key_group", tool.key_group, modules));
  for (size_t i = 0; i < tool.process_sets.size(); ++i) {
    const std::string place = absl::StrCat("process_sets[", i, "].steps");
    const std::vector<Step>& steps = tool.process_sets[i].steps;
    if (steps.empty() && tool.key_group.empty()) {
      return Fault(place, "a process set needs a step of its own or from the key group");
    }
    RETURN_IF_ERROR(CheckSteps(tool, place, steps, modules));
  }
  return absl::OkStatus();
}

std::vector<std::string> DescribeChanges(const ToolDefinition* before,
                                         const ToolDefinition& after) {
  if (before == nullptr) return {DescribeNewTool(after)};
  std::vector<std::string> changes;
  if (before->tool_set != after.tool_set) {
    changes.push_back(after.tool_set.empty() ? "leaves tool set " + before->tool_set
                                             : "moves to tool set " + after.tool_set);
  }
  DescribeParts("module", before->modules, after.modules, changes);
  if (before->key_group != after.key_group) {
    changes.push_back(absl::StrCat("changes the key group from ", Describe(before->key_group),
                                   " to ", Describe(after.key_group)));
  }
  DescribeParts("process set", before->process_sets, after.process_sets, changes);
  if (changes.empty() && *before != after) changes.emplace_back("changes only case or order");
  return changes;
}

}  // namespace fabtrack::e10
