// Small scheduling problems whose answers can be worked out on paper.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "core/scheduling/cost.h"
#include "core/scheduling/optimiser.h"
#include "core/scheduling/reasons.h"
#include "core/scheduling/shortages.h"
#include "tests/support/scheduling/checker.h"
#include "tests/support/value.h"

namespace fabtrack::scheduling {
namespace {

using test::Require;
using testing::ElementsAre;
using testing::FieldsAre;
using testing::IsEmpty;
using testing::StartsWith;

// A cluster tool CT, whose handler H serves the alternatives A and B, and two plain tools.
class SmallScheduleTest : public testing::Test {
 protected:
  // The task takes two slots and one technician, and a slot late costs a little more than one
  // early.
  Task& Add(const std::string& entity, int due) {
    return problem.tasks.emplace_back(Task{.name = "pm" + std::to_string(problem.tasks.size()),
                                           .entity = entity,
                                           .duration = 2,
                                           .crew = "crew",
                                           .technicians = 1,
                                           .due = due,
                                           .early_cost = 0.01,
                                           .late_cost = 0.011});
  }

  Model Resolved() const { return Require(Resolve(problem)); }
  Starts Best() const { return Require(Optimise(Resolved(), {.steps = 5'000}, Unwatched)); }
  Reason ReasonOf(size_t task) const { return Explain(Resolved(), Best())[task]; }
  std::vector<Shortage> Shortages() const { return FindShortages(Resolved(), Best()); }

  // The error for the problem with one change.
  std::string ErrorAfter(const std::function<void(Problem&)>& change) const {
    Problem changed = problem;
    change(changed);
    return std::string(Resolve(changed).status().message());
  }

  Problem problem = {.slots = 12,
                     .overdue_cost = 100,
                     .crews = {{"crew", {2}}},
                     .tool_sets = {{.name = "Etch",
                                    .demand = {0.5},
                                    .tools = {{.name = "CT",
                                               .modules = {{"H"}, {"A"}, {"B"}},
                                               .key_group = {{"H"}},
                                               .process_sets = {{"P", {{"A", "B"}}}}}}},
                                   {.name = "Wet", .demand = {0}, .tools = {{"W1"}, {"W2"}}}}};
};

TEST_F(SmallScheduleTest, TheCostIsTheWaitingWorkPlusTheTiming) {
  problem.tool_sets[0].weight = 2;
  problem.tool_sets[0].backlog = 1;
  Add("CT/H", 1).latest = 2;
  // The backlog is 0.5, 0, 0, then 0.5 and 1 during the PM, and then 0.5.
  const Cost cost = CostOf(Resolved(), {3});
  EXPECT_DOUBLE_EQ(cost.waiting, 2 * 2.5);
  EXPECT_DOUBLE_EQ(cost.timing, 2 * 0.011);
  EXPECT_DOUBLE_EQ(cost.overdue, 100);
  EXPECT_DOUBLE_EQ(test::CheckSchedule(problem, {3}).cost, 105.022);
  EXPECT_DOUBLE_EQ(CostWithoutPms(Resolved()), 2 * 0.5);
}

TEST_F(SmallScheduleTest, TheCheckerFindsEachBrokenRule) {
  problem.crews[0].technicians = {2, 2, 2, 2, 1, 1};
  problem.tool_sets[1].max_tools_in_pm = 1;
  Add("W1", 0).earliest = 1;
  Add("W1", 0);
  Add("W2", 0);
  Add("CT", 0);
  const auto faults = [&](const Starts& starts) {
    return test::CheckSchedule(problem, starts).faults;
  };
  EXPECT_THAT(faults({1, 3, 5, 1}), IsEmpty());
  EXPECT_THAT(faults({0, 3, 5, 1}), ElementsAre("pm0 may not start at 0"));
  EXPECT_THAT(faults({1, 2, 5, 9}), testing::Contains("W1 is overloaded in slot 2"));
  EXPECT_THAT(faults({1, 5, 2, 9}), ElementsAre("Wet is overloaded in slot 2"));
  EXPECT_THAT(faults({1, 3, 6, 4}), ElementsAre("crew is overloaded in slot 4"));
}

TEST_F(SmallScheduleTest, TheBaselineTakesTasksByDueAndNeverStartsOneEarly) {
  problem.crews[0].technicians = {1};
  Add("W1", 4);
  Add("W2", 3);
  Add("CT", 4);
  Add("CT/A", 20);
  Add("CT/B", -5);
  EXPECT_THAT(Baseline(Resolved()), ElementsAre(5, 3, 7, 12, 0));
}

TEST_F(SmallScheduleTest, AChambersPmJoinsTheHandlersWhichStopsTheToolAnyway) {
  problem.tool_sets[0].demand = {0.9};
  Add("CT/H", 3).pinned_start = 3;
  Add("CT/A", 6).latest = 8;
  EXPECT_THAT(Best(), ElementsAre(3, 3));
  EXPECT_EQ(ReasonOf(0).kind, Reason::Kind::kPinned);
  EXPECT_EQ(ReasonOf(1).kind, Reason::Kind::kBundled);
  EXPECT_EQ(ReasonOf(1).other, 0);
}

TEST_F(SmallScheduleTest, ThePmsOfAlternativeChambersAreKeptApart) {
  // Either alone leaves enough for the demand.
  Add("CT/A", 4).early_cost = 0.02;
  Add("CT/B", 4);
  EXPECT_THAT(Best(), ElementsAre(4, 2));
  EXPECT_EQ(ReasonOf(0).kind, Reason::Kind::kWhenDue);
  EXPECT_EQ(ReasonOf(1).kind, Reason::Kind::kApart);
  EXPECT_EQ(ReasonOf(1).other, 0);
}

TEST_F(SmallScheduleTest, APmGoesWhereDemandIsLowAndAvoidsAnOutageOfItsAlternative) {
  problem.outages.push_back({"CT/B", 0, 6});
  Add("CT/A", 4);
  EXPECT_THAT(Best(), ElementsAre(6));
  problem.tool_sets[0].demand = {0.5, 0.5, 0.5, 0, 0, 0.5};
  EXPECT_THAT(Best(), ElementsAre(3));
  EXPECT_EQ(ReasonOf(0).kind, Reason::Kind::kLessWaiting);
}

TEST_F(SmallScheduleTest, AReasonNamesTheRuleThatIsInTheWay) {
  Add("W1", 0).pinned_start = 0;
  Add("W1", 1);
  EXPECT_THAT(ReasonOf(1), FieldsAre(Reason::Kind::kEntityBusy, 0, 2, 0, 1, kFarthestSlot));
  problem.tasks[1].entity = "W2";
  problem.tool_sets[1].max_tools_in_pm = 1;
  EXPECT_EQ(ReasonOf(1).kind, Reason::Kind::kToolLimit);
  problem.crews[0].technicians = {1, 1, 0, 0, 1, 1};
  EXPECT_EQ(ReasonOf(1).kind, Reason::Kind::kNoTechnician);
  EXPECT_EQ(ReasonOf(1).free_from, 4);
  problem.tasks[1].allowed_starts = {false, false, false, false, false, true};
  EXPECT_EQ(ReasonOf(1).kind, Reason::Kind::kNotAllowed);
  EXPECT_EQ(ReasonOf(1).free_from, 5);
  problem.tasks[1].due = 30;
  EXPECT_EQ(ReasonOf(1).kind, Reason::Kind::kNotYetDue);
}

TEST_F(SmallScheduleTest, ATaskMovesOnlyForMoreThanItsMoveCost) {
  Task& task = Add("W1", 5);
  task.previous_start = 2;
  task.move_cost = 0.031;
  EXPECT_THAT(Best(), ElementsAre(2));
  EXPECT_EQ(ReasonOf(0).kind, Reason::Kind::kSteady);
  task.move_cost = 0.029;
  EXPECT_THAT(Best(), ElementsAre(5));
}

TEST_F(SmallScheduleTest, AFollowersWindowCountsFromTheTaskBefore) {
  Add("W1", 4).pinned_start = 1;
  for (size_t before = 0; before < 3; ++before) Add("W1", 4).follows = before;
  EXPECT_THAT(Best(), ElementsAre(1, 5, 9, 12));
  EXPECT_EQ(ReasonOf(2).due, 9);
  EXPECT_EQ(CostOf(Resolved(), Best()).Total(), 3 * 0.01);
}

TEST_F(SmallScheduleTest, ATaskIsLateRatherThanTooFarBeforeItsFollower) {
  Add("W1", 2);
  Task& follower = Add("W1", 4);
  follower.follows = 0;
  follower.latest = 4;
  follower.pinned_start = 11;
  EXPECT_THAT(Best(), ElementsAre(7, 11));
  EXPECT_EQ(ReasonOf(0).kind, Reason::Kind::kNextOne);
}

TEST_F(SmallScheduleTest, WindowsThatCannotAllBeMetGetTheBestScheduleAndSayWhatIsShort) {
  problem.crews[0].technicians = {1};
  Add("W1", 0).latest = 0;
  Add("W2", 0).latest = 0;
  problem.tasks[1].duration = 3;
  EXPECT_THAT(Best(), ElementsAre(0, 2));
  using Kind = Shortage::Kind;
  EXPECT_THAT(Shortages(),
              ElementsAre(FieldsAre(Kind::kTechnicians, "crew", 0, 2, 1, 2, ElementsAre(1))));
  problem.crews[0].technicians = {2};
  EXPECT_THAT(Shortages(), IsEmpty());
  problem.tool_sets[1].max_tools_in_pm = 1;
  EXPECT_THAT(Shortages(),
              ElementsAre(FieldsAre(Kind::kToolsInPm, "Wet", 0, 2, 1, 2, ElementsAre(1))));
  problem.tasks[1].entity = "W1";
  EXPECT_THAT(Shortages(), ElementsAre(FieldsAre(Kind::kEntity, "W1", 0, 2, 1, 2, ElementsAre(1))));
  problem.tasks[1].latest = -1;
  EXPECT_THAT(Shortages(),
              ElementsAre(FieldsAre(Kind::kWindow, "pm1", 0, 0, 0, 0, ElementsAre(1))));
}

TEST_F(SmallScheduleTest, PinsThatBreakARuleStayAndAreAShortage) {
  problem.crews[0].technicians = {1};
  Add("W1", 0).pinned_start = 2;
  Add("W2", 0).pinned_start = 3;
  EXPECT_THAT(Best(), ElementsAre(2, 3));
  EXPECT_THAT(Shortages(), ElementsAre(FieldsAre(Shortage::Kind::kTechnicians, "crew", 3, 4, 1, 1,
                                                 ElementsAre(0, 1))));
}

TEST_F(SmallScheduleTest, TheSearchReportsProgressAndEndsWhenCancelledOrOutOfTime) {
  for (int due = 0; due < 8; ++due) Add("CT/A", due);
  std::vector<double> progress;
  const Monitor until_half = [&](double done) {
    progress.push_back(done);
    return done < 0.5;
  };
  EXPECT_EQ(Optimise(Resolved(), {.steps = 10'000}, until_half).status(), Cancelled());
  EXPECT_TRUE(std::ranges::is_sorted(progress));
  EXPECT_THAT(progress, testing::Contains(testing::DoubleNear(0.25, 0.01)));

  int readings = 0;
  Require(Optimise(Resolved(), {.time_used = [&] { return readings++ / 50.0; }}, Unwatched));
  EXPECT_EQ(readings, 51);
}

TEST_F(SmallScheduleTest, AFaultIsRefusedWithItsPlace) {
  Add("ct/a", 1).crew = "CREW";
  EXPECT_EQ(ErrorAfter([](Problem&) {}), "");
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tasks[0].crew = "crow"; }),
              StartsWith(R"(tasks[0].crew: task "pm0" needs the unknown crew "crow")"));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tasks[0].entity = "CT/P"; }),
              StartsWith(R"(tasks[0].entity: task "pm0" is on the unknown entity "CT/P")"));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.outages.push_back({"X", 0, 1}); }),
              StartsWith("outages[0].entity: "));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tasks[0].crew = ""; }), StartsWith("tasks[0].crew: "));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tasks.push_back(Task(p.tasks[0])); }),
              StartsWith(R"(tasks[1].name: "pm0" repeats tasks[0].name)"));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tool_sets[1].tools[1].name = "ct"; }),
              StartsWith(R"(tool_sets[1].tools[1].name: "ct" repeats tool_sets[0].tools[0])"));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tasks[0].duration = 0; }),
              StartsWith("tasks[0].duration: give 1 to "));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tasks[0].late_cost = -1; }),
              StartsWith("tasks[0].late_cost: give 0 to "));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tasks[0].follows = 0; }),
              StartsWith("tasks[0].follows: "));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tool_sets[0].demand.push_back(NAN); }),
              StartsWith("tool_sets[0].demand[1]: give 0 to "));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.crews[0].technicians.clear(); }),
              StartsWith("crews[0].technicians: "));
}

TEST_F(SmallScheduleTest, SizesHaveLimits) {
  problem.slots = kMaxSlots;
  Add("W1", 0).duration = kMaxDuration;
  EXPECT_EQ(ErrorAfter([](Problem&) {}), "");
  EXPECT_EQ(ErrorAfter([](Problem& p) { ++p.slots; }), "slots: give 1 to 10000, not 10001");
  EXPECT_EQ(ErrorAfter([](Problem& p) { ++p.tasks[0].duration; }),
            "tasks[0].duration: give 1 to 1000, not 1001");
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tasks.resize(3'994); }),
              StartsWith("slots: with 4000 crews, tool sets, tools and tasks the limit is 5000"));
  EXPECT_THAT(ErrorAfter([](Problem& p) { p.tasks.resize(kMaxTasks + 1); }), StartsWith("tasks: "));
}

}  // namespace
}  // namespace fabtrack::scheduling
