// The optimiser against an independent checker and exhaustive search, on random problems.

#include <gmock/gmock.h>

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/scheduling/cost.h"
#include "core/scheduling/optimiser.h"
#include "core/scheduling/reasons.h"
#include "core/scheduling/shortages.h"
#include "core/scheduling/timetable.h"
#include "core/stats/random.h"
#include "tests/support/scheduling/checker.h"
#include "tests/support/value.h"

namespace fabtrack::scheduling {
namespace {

using test::CheckedSchedule;
using test::CheckSchedule;
using test::Require;
using testing::IsEmpty;

constexpr uint64_t kRandomProblems = 40;

class ProblemMaker {
 public:
  explicit ProblemMaker(uint64_t seed) : random_(stats::StreamOf({seed})) {}

  int Between(int least, int most) {
    return least + static_cast<int>(random_() % (most - least + 1));
  }

  // A problem with only what a schedule file can give.
  Problem Plain(int slots, int tasks) {
    Problem problem = {.slots = slots, .overdue_cost = Between(0, 1) == 0 ? 100 : Amount(3)};
    for (const char* name : {"day", "night"}) {
      problem.crews.push_back({name, {Between(1, 3), Between(1, 3), Between(0, 3)}});
    }
    AddSet(problem, {"A", "B"});
    AddSet(problem, {"C"});
    for (int i = 0; i < tasks; ++i) problem.tasks.push_back(MakeTask(absl::StrCat("pm", i), slots));
    return problem;
  }

  // A problem that also has pins, followers, outages and the other parts of a live plan.
  Problem Live(int slots, int tasks) {
    Problem problem = Plain(slots, tasks);
    problem.outages.push_back({AnyEntity(), Between(-1, slots), Between(0, slots + 1)});
    for (size_t i = 0; i < problem.tasks.size(); ++i) {
      Task& task = problem.tasks[i];
      if (i > 0 && Between(0, 2) == 0) {
        task.follows = i - 1;
        task.earliest = Between(0, 2);
        task.due = task.earliest + Between(0, 2);
        task.latest = task.due + Between(0, 2);
      }
      if (Between(0, 5) == 0) task.pinned_start = Between(0, slots);
      if (Between(0, 3) == 0) task.allowed_starts = {Between(0, 1) == 0, true, false};
      if (Between(0, 1) == 0) task.previous_start = Between(0, slots);
      task.move_cost = Amount(1);
      task.margin = Between(0, std::clamp(task.latest - task.due, 0, 2));
      task.margin_cost = Amount(1);
    }
    return problem;
  }

 private:
  double Amount(double most) { return most * stats::DrawUniform(random_); }
  std::string AnyEntity() { return entities_[random_() % entities_.size()]; }

  void AddSet(Problem& problem, const std::vector<std::string>& tools) {
    const double size = tools.size();
    ToolSet set = {.name = "set" + tools[0],
                   .weight = Amount(2),
                   .demand = {Amount(1.3 * size), Amount(1.3 * size), Amount(1.3 * size), 0.5},
                   .backlog = Between(0, 1) * Amount(2)};
    if (Between(0, 1) == 0) set.max_tools_in_pm = 1;
    for (const std::string& name : tools) {
      e10::ToolDefinition& tool = set.tools.emplace_back();
      tool.name = name;
      const int shape = Between(0, 3);  // A plain tool, modules in series, or process sets.
      if (shape >= 1) tool.modules = {{"H"}, {"X"}, {"Y"}, {"Z"}};
      if (shape >= 2) {
        tool.key_group = {{"H"}};
        tool.process_sets = {{"P", {{"X", "Y", "Z"}}}, {"Q", {{"X", "Y"}, {"Z"}}}};
      }
      entities_.push_back(name);
      for (const auto& module : tool.modules) entities_.push_back(tool.FullName(module.name));
    }
    problem.tool_sets.push_back(set);
  }

  Task MakeTask(const std::string& name, int slots) {
    Task task = {.name = name, .entity = AnyEntity(), .duration = Between(1, 3)};
    if (Between(0, 5) > 0) {
      task.crew = Between(0, 2) > 0 ? "day" : "night";
      task.technicians = Between(1, 2);
    }
    task.earliest = Between(-1, slots - 3);
    task.due = task.earliest + Between(0, 4);
    task.latest = task.due + Between(0, 3);
    task.early_cost = Amount(0.5);
    task.late_cost = Amount(0.5);
    return task;
  }

  stats::Random random_;
  std::vector<std::string> entities_;
};

double CostWithMoves(const Problem& problem, const Starts& starts) {
  const CheckedSchedule checked = CheckSchedule(problem, starts);
  EXPECT_THAT(checked.faults, IsEmpty());
  return checked.cost + checked.move_cost;
}

Starts SearchFor(const Problem& problem, const Effort& effort) {
  return Require(Optimise(Require(Resolve(problem)), effort, Unwatched));
}

TEST(RandomSchedulesTest, TinyProblemsAgreeWithExhaustiveSearch) {
  for (uint64_t seed = 0; seed < 2 * kRandomProblems; ++seed) {
    SCOPED_TRACE(seed);
    ProblemMaker maker(seed);
    const Problem problem = seed % 2 == 0 ? maker.Plain(6, 4) : maker.Live(6, 4);
    EXPECT_NEAR(CostWithMoves(problem, SearchFor(problem, {.steps = 5'000, .seed = seed})),
                test::LeastCostOfAllSchedules(problem), 1e-5);
  }
}

TEST(RandomSchedulesTest, EveryScheduleKeepsTheRulesAndCostsWhatTheCheckerSays) {
  for (uint64_t seed = 0; seed < kRandomProblems; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = ProblemMaker(seed).Live(40, 25);
    const Model model = Require(Resolve(problem));
    const double baseline = CostWithMoves(problem, Baseline(model));
    for (const int steps : {0, 3'000}) {
      const Starts starts = SearchFor(problem, {.steps = steps, .seed = seed});
      const Cost cost = CostOf(model, starts);
      EXPECT_NEAR(cost.Total(), CheckSchedule(problem, starts).cost, 1e-8);
      EXPECT_NEAR(cost.Total() + cost.moves, CostWithMoves(problem, starts), 1e-8);
      EXPECT_LE(cost.Total() + cost.moves, baseline + 1e-5);
      EXPECT_EQ(Explain(model, starts).size(), starts.size());
    }
    Problem without = problem;
    without.tasks.clear();
    EXPECT_NEAR(CostWithoutPms(model), CheckSchedule(without, {}).cost, 1e-8);
  }
}

TEST(RandomSchedulesTest, AScheduleIsNeverWorseThanTheOneThatItStartsFrom) {
  for (uint64_t seed = 0; seed < kRandomProblems; ++seed) {
    SCOPED_TRACE(seed);
    Problem problem = ProblemMaker(seed).Live(40, 25);
    const Starts before = SearchFor(problem, {.steps = 5'000});
    for (size_t i = 0; i < before.size(); ++i) problem.tasks[i].previous_start = before[i];
    EXPECT_LE(CostWithMoves(problem, SearchFor(problem, {.steps = 200, .seed = 1})),
              CostWithMoves(problem, before) + 1e-5);
  }
}

// The tool has more modules with tasks than ToolCapacity has bits for.
TEST(RandomSchedulesTest, TheTimetablesRunningCostStaysTrueThroughAnyChanges) {
  ProblemMaker maker(1);
  Problem problem = {.slots = 12, .tool_sets = {{.name = "set", .demand = {0.9, 0.2, 0.7}}}};
  e10::ToolDefinition& tool = problem.tool_sets[0].tools.emplace_back();
  tool = {.name = "T", .process_sets = {{"P", {{}, {}}}, {"Q", {{}}}}};
  for (int i = 0; i < 70; ++i) {
    const std::string name = absl::StrCat("M", i);
    tool.modules.push_back({name});
    tool.process_sets[i % 3 / 2].steps[i % 3 % 2].push_back(name);
    problem.tasks.push_back({.name = name, .entity = "T/" + name, .duration = maker.Between(1, 9)});
  }
  const Model model = Require(Resolve(problem));
  Timetable timetable(model.areas[0]);
  timetable.Assign(Starts(70, problem.slots));
  double cost = CostWithoutPms(model);
  for (int change = 0; change < 500; ++change) {
    const int task = maker.Between(0, 69);
    const int start = maker.Between(0, problem.slots);
    cost -= timetable.Lift(task);
    const double foreseen = timetable.WaitingCost(task, start);
    ASSERT_NEAR(timetable.Place(task, start), foreseen, 1e-12);
    cost += foreseen;
    ASSERT_NEAR(cost, CheckSchedule(problem, timetable.starts()).cost, 1e-6) << change;
  }
}

TEST(RandomSchedulesTest, MakingUpTheShortagesMeetsEveryWindow) {
  int problems_with_shortages = 0;
  for (uint64_t seed = 0; seed < kRandomProblems; ++seed) {
    SCOPED_TRACE(seed);
    Problem problem = ProblemMaker(seed).Plain(12, 7);
    problem.overdue_cost = 1e4;
    for (Crew& crew : problem.crews) {
      for (int slot = 3; slot < problem.slots; ++slot) {
        crew.technicians.push_back(crew.technicians[slot % 3]);
      }
    }
    const std::vector<Shortage> shortages =
        FindShortages(Require(Resolve(problem)), SearchFor(problem, {.steps = 5'000}));
    const auto cannot_be_made_up = [](const Shortage& shortage) {
      return shortage.kind == Shortage::Kind::kEntity || shortage.kind == Shortage::Kind::kWindow;
    };
    if (std::ranges::any_of(shortages, cannot_be_made_up)) continue;
    for (const Shortage& shortage : shortages) {
      if (shortage.kind == Shortage::Kind::kToolsInPm) {
        problem.tool_sets[0].max_tools_in_pm = 1 + shortage.most;
        continue;
      }
      Crew& crew = problem.crews[shortage.name == "day" ? 0 : 1];
      for (int slot = shortage.from; slot < shortage.to; ++slot) {
        crew.technicians[slot] += shortage.most;
      }
    }
    problems_with_shortages += shortages.empty() ? 0 : 1;
    EXPECT_EQ(CostOf(Require(Resolve(problem)), SearchFor(problem, {.steps = 20'000})).overdue, 0);
  }
  EXPECT_GE(problems_with_shortages, 10);
}

TEST(RandomSchedulesTest, StepsAndASeedGiveTheSameScheduleOnAnyNumberOfThreads) {
  Problem problem = ProblemMaker(3).Plain(60, 40);
  for (Task& task : problem.tasks) task.crew = task.entity.starts_with("C") ? "night" : "day";
  ASSERT_EQ(Require(Resolve(problem)).areas.size(), 2);
  EXPECT_EQ(SearchFor(problem, {.steps = 2'000, .seed = 7, .threads = 1}),
            SearchFor(problem, {.steps = 2'000, .seed = 7, .threads = 3}));
}

}  // namespace
}  // namespace fabtrack::scheduling
