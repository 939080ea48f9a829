// A model is a problem (problem.h) that has been checked, with its names resolved to indices. It is
// divided into areas that can be scheduled apart. Callers only pass it on to the other functions of
// this folder, from any number of threads.

#ifndef FABTRACK_CORE_SCHEDULING_MODEL_H_
#define FABTRACK_CORE_SCHEDULING_MODEL_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/e10/layout.h"
#include "core/scheduling/problem.h"

namespace fabtrack::scheduling {

// Tool sets that are linked by their tasks' crews, with those crews and tasks. Indices count within
// the area, and lists by slot have an entry for every slot.
struct Area {
  struct Crew {
    std::string name;
    std::vector<int> technicians;
    std::vector<int> tasks;
  };

  struct Set {
    std::string name;
    double weight = 0;
    int max_tools_in_pm = 0;
    std::vector<double> demand;
    double backlog = 0;
    std::vector<int> tools;
    std::vector<int> tasks;
  };

  struct Outage {
    e10::PartId part = e10::kWholeTool;
    int from = 0;
    int to = 0;
  };

  struct Tool {
    int set = 0;
    size_t parts = 1;  // The tool itself and its modules, which are numbered from 1.
    std::vector<e10::ProcessSet> process_sets;
    std::vector<Outage> outages;
    std::vector<int> tasks;
  };

  struct Task : scheduling::Task {
    size_t index = 0;  // In Problem::tasks.
    int crew_index = 0;
    int set = 0;
    int tool = 0;
    e10::PartId part = e10::kWholeTool;
    std::optional<int> before;  // The task that it follows.
    std::optional<int> after;   // The task that follows it.
  };

  // Picks this area's starts from those of the whole problem, and puts them back.
  Starts Pick(const Starts& all) const;
  void PutBack(const Starts& own, Starts& all) const;

  int slots = 0;
  double overdue_cost = 0;
  std::vector<Crew> crews;  // The first has no technicians, and the tasks that name no crew.
  std::vector<Set> sets;
  std::vector<Tool> tools;
  std::vector<Task> tasks;  // In the problem's order.
};

struct Model {
  size_t task_count = 0;
  std::vector<Area> areas;
};

// Returns INVALID_ARGUMENT for the first fault, with a message that starts with the path of its
// field, as in "tasks[3].crew: ". Names match in any case. A task that needs more technicians than
// its crew ever has is no fault here: it is left for later.
absl::StatusOr<Model> Resolve(const Problem& problem);

// The share of its work that a tool can do, from 0 to 1. A step's share is that of its alternatives
// that are up, a process set's is that of its weakest step, and the tool's is the mean over its
// process sets, or 0 while the tool itself is down.
double CapacityOf(const Area::Tool& tool, absl::FunctionRef<bool(e10::PartId)> is_down);

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_MODEL_H_
