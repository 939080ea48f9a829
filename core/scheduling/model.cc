#include "core/scheduling/model.h"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"
#include "core/scheduling/validation.h"

namespace fabtrack::scheduling {
namespace {

// Where an entity is: the index of its tool set, of its tool among all tools, and its part.
struct EntityPlace {
  size_t set = 0;
  size_t tool = 0;
  e10::PartId part = e10::kWholeTool;
};

// What the names of a problem stand for.
class ProblemNames {
 public:
  explicit ProblemNames(const Problem& problem) {
    for (size_t i = 0; i < problem.crews.size(); ++i) crews_.emplace(problem.crews[i].name, i);
    size_t tools = 0;
    for (size_t set = 0; set < problem.tool_sets.size(); ++set) {
      for (const e10::ToolDefinition& tool : problem.tool_sets[set].tools) {
        EntityPlace place = {set, tools++};
        entities_.emplace(tool.name, place);
        for (const auto& module : tool.modules) {
          ++place.part;
          entities_.emplace(tool.FullName(module.name), place);
        }
      }
    }
  }

  // `user` says who named it, for the message.
  absl::StatusOr<EntityPlace> FindEntity(const std::string& name, absl::string_view user) const {
    if (const auto found = entities_.find(name); found != entities_.end()) return found->second;
    return absl::InvalidArgumentError(
        absl::StrCat("entity: ", user, " is on the unknown entity ", Quote(name),
                     "; name a tool of a tool set, or one of its modules as TOOL/MODULE"));
  }

  absl::StatusOr<std::optional<size_t>> FindCrew(const Task& task) const {
    if (task.crew.empty()) return std::optional<size_t>();
    if (const auto found = crews_.find(task.crew); found != crews_.end()) return found->second;
    return absl::InvalidArgumentError(absl::StrCat("crew: task ", Quote(task.name),
                                                   " needs the unknown crew ", Quote(task.crew),
                                                   "; list it under crews"));
  }

  // Process sets all get the number after the modules', since nothing asks whether one is down.
  Area::Tool ResolveTool(const e10::ToolDefinition& definition) const {
    const size_t parts = definition.modules.size() + 1;
    e10::Layout layout = e10::ResolveLayout(definition, [&](const std::string& name) {
      const auto found = entities_.find(name);
      return found == entities_.end() ? static_cast<e10::PartId>(parts) : found->second.part;
    });
    return {.parts = parts, .process_sets = std::move(layout.process_sets)};
  }

 private:
  e10::NameMap<size_t> crews_;
  e10::NameMap<EntityPlace> entities_;
};

// What one task names.
struct TaskPlace {
  EntityPlace entity;
  std::optional<size_t> crew;
};

absl::StatusOr<TaskPlace> FindTaskPlace(const Task& task, const ProblemNames& names) {
  TaskPlace place;
  ASSIGN_OR_RETURN(place.entity, names.FindEntity(task.entity, "task " + Quote(task.name)));
  ASSIGN_OR_RETURN(place.crew, names.FindCrew(task));
  return place;
}

// Gives the index of each tool set's area. Areas are numbered in the order of their first sets.
std::vector<size_t> AreasOfSets(const Problem& problem, const std::vector<TaskPlace>& places) {
  const size_t sets = problem.tool_sets.size();
  boost::disjoint_sets_with_storage<> linked(sets + problem.crews.size());
  for (size_t i = 0; i < places.size(); ++i) {
    const size_t set = places[i].entity.set;
    if (const auto crew = places[i].crew) linked.union_set(set, sets + *crew);
    if (const auto before = problem.tasks[i].follows) {
      linked.union_set(set, places[*before].entity.set);
    }
  }
  std::vector<std::optional<size_t>> numbers(sets + problem.crews.size());
  std::vector<size_t> areas;
  size_t count = 0;
  for (size_t set = 0; set < sets; ++set) {
    std::optional<size_t>& number = numbers[linked.find_set(set)];
    if (!number) number = count++;
    areas.push_back(*number);
  }
  return areas;
}

template <typename Value>
std::vector<Value> ForEverySlot(const std::vector<Value>& repeating, int slots) {
  std::vector<Value> values(slots);
  for (int slot = 0; slot < slots; ++slot) values[slot] = repeating[slot % repeating.size()];
  return values;
}

// Puts the parts of a problem into their areas: first the tool sets, then the rest, each in order.
class ModelBuilder {
 public:
  ModelBuilder(const Problem& problem, std::vector<size_t> areas_of_sets)
      : problem_(problem),
        areas_of_sets_(std::move(areas_of_sets)),
        crew_indices_(problem.crews.size()) {}

  void AddSet(size_t index, const ProblemNames& names) {
    if (areas_of_sets_[index] == model_.areas.size()) {
      model_.areas.push_back({.slots = problem_.slots,
                              .overdue_cost = problem_.overdue_cost,
                              .crews = {{.technicians = std::vector<int>(problem_.slots)}}});
    }
    Area& area = model_.areas[areas_of_sets_[index]];
    const ToolSet& given = problem_.tool_sets[index];
    Area::Set set = {given.name, given.weight,
                     given.max_tools_in_pm.value_or(static_cast<int>(given.tools.size())),
                     ForEverySlot(given.demand, area.slots), given.backlog};
    for (const e10::ToolDefinition& definition : given.tools) {
      tool_indices_.push_back(static_cast<int>(area.tools.size()));
      set.tools.push_back(tool_indices_.back());
      area.tools.emplace_back(names.ResolveTool(definition)).set =
          static_cast<int>(area.sets.size());
    }
    area.sets.push_back(std::move(set));
  }

  void AddTask(const Task& given, const TaskPlace& place) {
    Area& area = model_.areas[areas_of_sets_[place.entity.set]];
    const int own = static_cast<int>(area.tasks.size());
    Area::Task task = {given};
    task.index = model_.task_count++;
    task.crew_index = place.crew ? IndexOfCrew(*place.crew, area) : 0;
    task.tool = tool_indices_[place.entity.tool];
    task.set = area.tools[task.tool].set;
    task.part = place.entity.part;
    if (given.follows) {
      task.before = task_indices_[*given.follows];
      area.tasks[*task.before].after = own;
    }
    area.crews[task.crew_index].tasks.push_back(own);
    area.sets[task.set].tasks.push_back(own);
    area.tools[task.tool].tasks.push_back(own);
    area.tasks.push_back(std::move(task));
    task_indices_.push_back(own);
  }

  void AddOutage(const Outage& outage, const EntityPlace& place) {
    Area& area = model_.areas[areas_of_sets_[place.set]];
    area.tools[tool_indices_[place.tool]].outages.push_back(
        {place.part, std::clamp(outage.from, 0, area.slots), std::clamp(outage.to, 0, area.slots)});
  }

  Model Finish() && { return std::move(model_); }

 private:
  int IndexOfCrew(size_t crew, Area& area) {
    if (crew_indices_[crew] == 0) {
      crew_indices_[crew] = static_cast<int>(area.crews.size());
      const Crew& given = problem_.crews[crew];
      area.crews.push_back({given.name, ForEverySlot(given.technicians, area.slots)});
    }
    return crew_indices_[crew];
  }

  const Problem& problem_;
  std::vector<size_t> areas_of_sets_;
  // The index of each crew, tool and task within its area. A crew has 0 until a task needs it.
  std::vector<int> crew_indices_;
  std::vector<int> tool_indices_;
  std::vector<int> task_indices_;
  Model model_;
};

}  // namespace

Starts Area::Pick(const Starts& all) const {
  Starts own;
  for (const Task& task : tasks) own.push_back(all[task.index]);
  return own;
}

void Area::PutBack(const Starts& own, Starts& all) const {
  for (size_t i = 0; i < tasks.size(); ++i) all[tasks[i].index] = own[i];
}

absl::StatusOr<Model> Resolve(const Problem& problem) {
  RETURN_IF_ERROR(Validate(problem));
  const ProblemNames names(problem);
  std::vector<TaskPlace> places;
  for (const Task& task : problem.tasks) {
    const absl::StatusOr<TaskPlace> place = FindTaskPlace(task, names);
    RETURN_IF_ERROR(Within(absl::StrCat("tasks[", places.size(), "]"), place.status()));
    places.push_back(*place);
  }
  ModelBuilder builder(problem, AreasOfSets(problem, places));
  for (size_t i = 0; i < problem.tool_sets.size(); ++i) builder.AddSet(i, names);
  for (size_t i = 0; i < places.size(); ++i) builder.AddTask(problem.tasks[i], places[i]);
  for (size_t i = 0; i < problem.outages.size(); ++i) {
    const Outage& outage = problem.outages[i];
    const absl::StatusOr<EntityPlace> place = names.FindEntity(outage.entity, "the outage");
    RETURN_IF_ERROR(Within(absl::StrCat("outages[", i, "]"), place.status()));
    builder.AddOutage(outage, *place);
  }
  return std::move(builder).Finish();
}

double CapacityOf(const Area::Tool& tool, absl::FunctionRef<bool(e10::PartId)> is_down) {
  if (is_down(e10::kWholeTool)) return 0;
  if (tool.process_sets.empty()) return 1;
  double sum = 0;
  for (const e10::ProcessSet& set : tool.process_sets) {
    double weakest = 1;
    for (const e10::PartSet& step : set.steps) {
      const double up = std::ssize(step) - std::count_if(step.begin(), step.end(), is_down);
      weakest = std::min(weakest, up / step.size());
    }
    sum += weakest;
  }
  return sum / tool.process_sets.size();
}

}  // namespace fabtrack::scheduling
