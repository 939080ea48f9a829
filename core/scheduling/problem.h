// The problem of scheduling PMs: when to start each, so that the least work waits. The idea is that
// of Yao, Fernandez-Gaucherand, Fu and Marcus (2004), "Optimal preventive maintenance scheduling in
// semiconductor manufacturing". cost.h says what a schedule costs.
//
// Time is in whole slots from 0. Each task gets a start from its `earliest` to `slots`, and a start
// of `slots` leaves it for later. In every slot before `slots`, a schedule keeps three rules:
//
//  - The tasks under way need no more of a crew's technicians than it has.
//  - No entity has two tasks under way, though a tool and its modules may each have one.
//  - A tool set has at most `max_tools_in_pm` tools with any task under way.
//
// Leaving a task for later breaks no rule, so every problem has a schedule. Pass a problem to
// Resolve (model.h), and the result to Optimise (optimiser.h).

#ifndef FABTRACK_CORE_SCHEDULING_PROBLEM_H_
#define FABTRACK_CORE_SCHEDULING_PROBLEM_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/e10/definition.h"

namespace fabtrack::scheduling {

inline constexpr int kMaxSlots = 10'000;
inline constexpr size_t kMaxTasks = 100'000;
// The most that the slots times the number of crews, tool sets, tools, tasks and outages may be.
inline constexpr int64_t kMaxCells = 20'000'000;
// No time or duration is further from 0 than this. As a task's `latest`, it means no limit.
inline constexpr int kFarthestSlot = 1'000'000;
// The most slots of the problem that one task may take.
inline constexpr int kMaxDuration = 1'000;
inline constexpr int kMaxTechnicians = 10'000;
inline constexpr double kMaxCost = 1e9;    // For each weight and cost.
inline constexpr double kMaxDemand = 1e5;  // In one slot.
inline constexpr double kMaxBacklog = 1e9;

struct Crew {
  std::string name;
  std::vector<int> technicians;  // By slot. The list repeats if it is shorter than the problem.
};

// Like tools that share one queue of work. The unit of work is what one tool does in one slot.
struct ToolSet {
  std::string name;
  double weight = 1;                   // The cost of a unit of work that waits for a slot.
  std::optional<int> max_tools_in_pm;  // Absent for no limit.
  std::vector<double> demand;          // The work that arrives, by slot. The list repeats.
  double backlog = 0;                  // The work that waits before slot 0.
  std::vector<e10::ToolDefinition> tools;
};

// One PM, which takes its entity down from its start for `duration` slots.
struct Task {
  std::string name;
  std::string entity;  // A tool, or a module such as "CT1/A".
  int duration = 1;
  std::string crew;  // Empty if it needs no technicians.
  int technicians = 0;

  // Its window. It never starts before `earliest`, and is overdue if it starts after `latest`. Any
  // of the three may be negative, for a time that has passed.
  int earliest = 0;
  int due = 0;
  int latest = kFarthestSlot;
  double early_cost = 0;  // For each slot that it starts before `due`.
  double late_cost = 0;   // For each slot that it starts after `due`.
  // The last `margin` slots of the window each cost `margin_cost` more, so that a task is seldom
  // left with no room for a delay.
  int margin = 0;
  double margin_cost = 0;

  // The index of the same PM's occurrence before this one, which stands earlier in the list and has
  // no other follower. The window then counts from that task's start and is not negative. A
  // follower that is left for later pays no early cost.
  std::optional<size_t> follows;
  // Whether it may start in a slot. The list repeats, and an empty one allows every slot.
  std::vector<bool> allowed_starts;

  // A start from 0 to `slots` that it keeps, even outside its window or against a rule. No other
  // task is put where it would add to a broken rule. A PM that is under way is pinned at 0.
  std::optional<int> pinned_start;
  // Its start in the schedule before, from 0 to `slots`. The search begins there, and counts
  // `move_cost` for any other start.
  std::optional<int> previous_start;
  double move_cost = 0;
};

// An entity is down in the slots [from, to) for another reason than a task. That takes capacity,
// but counts in none of the rules.
struct Outage {
  std::string entity;
  int from = 0;
  int to = 0;
};

struct Problem {
  int slots = 0;
  double overdue_cost = 0;  // For each slot that a task starts after its `latest`.
  std::vector<Crew> crews;
  std::vector<ToolSet> tool_sets;
  std::vector<Task> tasks;
  std::vector<Outage> outages;
};

// A schedule: the start of each task, in the order of Problem::tasks.
using Starts = std::vector<int>;

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_PROBLEM_H_
