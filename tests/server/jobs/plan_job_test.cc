// Plans from tracked history, through the API.

#include <gmock/gmock.h>

#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "tests/support/daemon/test_daemon.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

// Ten rounds of 100 hours: 48 productive with 24 cycles, a repair of 2, 30 in standby, and a PM of
// 18 with 2 of qualification.
void TrackRounds(const TestDaemon& daemon, const std::string& entity, bool names_class = true) {
  std::vector<v1::Event> events;
  for (int64_t round = 0; round <= 10; ++round) {
    for (const auto& [hour, state] : {std::pair(0, "PRD"),
                                      {48, "5300"},
                                      {50, "SBY"},
                                      {70, "4300"},
                                      {88, "4600"},
                                      {90, "SBY"}}) {
      v1::Event& event = events.emplace_back(StateEvent("00:00", entity, state));
      event.mutable_time()->set_seconds(event.time().seconds() + (3'600 * ((100 * round) + hour)));
      if (hour == 48) event.set_cycles(24);
      if (hour == 70 && names_class) event.set_pm_class("Clean");
    }
  }
  daemon.Send(events);
}

v1::PlanResult PlanHistory(const TestDaemon& daemon, const std::string& more = "") {
  return Require(daemon.Run(FromYaml<v1::Work>(
                     "plan: {history: {period: {from: 2024-03-04T00:00Z, to: 2024-04-14T16:00Z}" +
                     more + "}}")))
      .result()
      .plan();
}

TEST(TrackedPlanTest, MeasuresTheLoadAndSaysWhatItAssumes) {
  const TestDaemon daemon;
  Require(daemon.Apply(
      "tools: [{name: A, tool_set: Etch}, {name: B, tool_set: Etch}, {name: C, tool_set: Idle}]"));
  TrackRounds(daemon, "A");
  TrackRounds(daemon, "B");
  const v1::PlanResult result = PlanHistory(daemon);
  const v1::ToolSetPlan& plan = result.tool_sets(0);
  EXPECT_EQ(plan.load().ShortDebugString(), FromYaml<v1::ToolSetLoad>(R"(
      {name: Etch, tools: 2, arrivals_per_hour: 0.48, arrival_cv: 1, service_hours: 2, service_cv: 1,
       pm_classes: {name: Clean, cycle_hours: 100, work_hours: 18, setup_hours: 2},
       breakdowns: {name: failures, cycle_hours: 100, repair_hours: 2, cv: 0}})")
                                                .ShortDebugString());
  EXPECT_DOUBLE_EQ(plan.current().availability(), 0.78);
  EXPECT_THAT(plan.assumed(), Contains(HasSubstr("arrival_cv")));
  EXPECT_THAT(result.tool_sets(1).error(), HasSubstr("no productive time"));
}

TEST(TrackedPlanTest, AToolThatHasLeftOrIsRetiredAddsItsPastButNoCapacity) {
  const TestDaemon daemon;
  Require(daemon.Apply(
      "tools: [{name: A, tool_set: Etch}, {name: B, tool_set: Etch}, {name: C, tool_set: Etch}]"));
  for (const char* tool : {"A", "B", "C"}) TrackRounds(daemon, tool);
  Require(daemon.Apply("tools: {name: B, tool_set: Spare, effective_from: 2024-03-08T04:00Z}"));
  Require(daemon.Ask<v1::RetireEntityResponse, v1::RetireEntityRequest>(
      "{entity: C, time: 2024-03-12T08:00Z, author: me, grounds: sold}"));
  const v1::ToolSetPlan plan = PlanHistory(daemon).tool_sets(0);
  EXPECT_EQ(plan.load().tools(), 1);
  EXPECT_DOUBLE_EQ(plan.load().arrivals_per_hour(), 0.24);
  EXPECT_THAT(plan.measured(), Contains(HasSubstr("failures: 13 in all"))) << "10, 1 and 2 rounds";
}

TEST(TrackedPlanTest, AClusterToolsPmHasItsModulesClass) {
  const TestDaemon daemon;
  Require(daemon.Apply("tools: {name: CT, tool_set: CVD, modules: {name: A}}"));
  TrackRounds(daemon, "CT/A");
  EXPECT_EQ(PlanHistory(daemon).tool_sets(0).load().pm_classes(0).name(), "Clean");
  EXPECT_EQ(PlanHistory(daemon, ", modules: A").tool_sets(0).load().service_hours(), 2);
}

TEST(TrackedPlanTest, AModulesUnnamedPmIsItsToolsOnlyIfTheModuleHasNoClasses) {
  const TestDaemon daemon;
  Require(daemon.Apply(R"(
      tools: {name: CT, tool_set: CVD, modules: {name: A}}
      pm_programs: {name: frames, tool_set: CVD, pm_classes: {name: frame, calendar_time: 100h}})"));
  TrackRounds(daemon, "CT/A", /*names_class=*/false);
  const v1::ToolSetPlan of_tool = PlanHistory(daemon).tool_sets(0);
  ASSERT_EQ(of_tool.load().pm_classes_size(), 1) << of_tool.error();
  EXPECT_EQ(of_tool.load().pm_classes(0).name(), "frame");

  Require(daemon.Apply(R"(
      pm_programs: {name: chambers, tool_set: CVD, modules: [A],
                    pm_classes: {name: wipe, calendar_time: 100h}})"));
  EXPECT_THAT(PlanHistory(daemon).tool_sets(0).error(), HasSubstr("no PM of their own"));
  const v1::ToolSetPlan of_module = PlanHistory(daemon, ", modules: A").tool_sets(0);
  ASSERT_EQ(of_module.load().pm_classes_size(), 1) << of_module.error();
  EXPECT_EQ(of_module.load().pm_classes(0).name(), "wipe");
}

TEST(TrackedPlanTest, TheSchedulerCarriesOutThePlanAndKeepsTheRestOfItsProgram) {
  TestDaemon daemon;
  Require(daemon.Apply(R"(
      tools: {name: A, tool_set: Etch}
      pm_programs: {name: mine, tool_set: Etch, release: availability,
                    pm_classes: [{name: clean, calendar_time: 96h}, {name: annual, calendar_time: 52w}]})"));
  TrackRounds(daemon, "A");
  const v1::ToolSetPlan plan = PlanHistory(daemon).tool_sets(0);
  EXPECT_EQ(plan.current().pm_classes(0).cycle_hours(), 96) << "it was done late";
  const double parts = plan.advised().pm_classes(0).parts();
  ASSERT_GT(parts, 1);
  EXPECT_EQ(plan.pm_program().release(), v1::RELEASE_RULE_AVAILABILITY);
  EXPECT_EQ(plan.pm_program().pm_classes_size(), 2);

  v1::ApplyPlantRequest apply;
  *apply.mutable_plant()->add_pm_programs() = plan.pm_program();
  Require(daemon.client().Call<v1::ApplyPlantResponse>(apply));
  const auto list =
      Require(daemon.Ask<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>());
  EXPECT_NEAR(list.recommendations(0).earliest().seconds() - Time("00:00").seconds(),
              3'600 * (1'070 + (96 / parts)), 30);
}

// A class of the written program.
v1::PmClass ApplyAdvice(const TestDaemon& daemon, const v1::ToolSetPlan& plan) {
  v1::ApplyPlantRequest apply;
  *apply.mutable_plant()->add_pm_programs() = plan.pm_program();
  Require(daemon.client().Call<v1::ApplyPlantResponse>(apply));
  return plan.pm_program().pm_classes(0);
}

TEST(TrackedPlanTest, PlanningAgainFromTheHistoryOrItsLoadGivesTheSamePlan) {
  for (const std::string interval : {"calendar_time: 100h", "cycles: 24", "cycles: 9000"}) {
    SCOPED_TRACE(interval);
    const TestDaemon daemon;
    Require(
        daemon.Apply("{tools: {name: A, tool_set: Etch}, "
                     "pm_programs: {name: mine, tool_set: Etch, pm_classes: {name: clean, " +
                     interval + "}}}"));
    TrackRounds(daemon, "A");
    const v1::ToolSetPlan first = PlanHistory(daemon).tool_sets(0);
    const v1::PmClass written = ApplyAdvice(daemon, first);
    ASSERT_GT(written.parts(), 1);

    const v1::ToolSetPlan second = PlanHistory(daemon).tool_sets(0);
    EXPECT_EQ(ApplyAdvice(daemon, second).DebugString(), written.DebugString());
    EXPECT_NEAR(second.current().availability(), first.advised().availability(), 0.005);
    v1::Work from_load;
    *from_load.mutable_plan()->add_tool_sets() = first.load();
    const v1::ToolSetPlan third = Require(daemon.Run(from_load)).result().plan().tool_sets(0);
    EXPECT_EQ(ApplyAdvice(daemon, third).DebugString(), written.DebugString());
  }
}

struct Step {
  int hour = 0;
  std::string state;
  std::string pm_class;
};

// Plans for one tool that repeats `steps` every 100 hours, and has these classes in its program.
v1::ToolSetPlan PlanSteps(const std::string& pm_classes, const std::vector<Step>& steps) {
  const TestDaemon daemon;
  Require(daemon.Apply(
      "{tools: {name: A, tool_set: Etch}, pm_programs: {name: mine, tool_set: Etch, pm_classes: " +
      pm_classes + "}}"));
  std::vector<v1::Event> events;
  for (int64_t round = 0; round <= 10; ++round) {
    for (const Step& step : steps) {
      v1::Event& event = events.emplace_back(StateEvent("00:00", "A", step.state));
      event.mutable_time()->set_seconds(event.time().seconds() +
                                        (3'600 * ((100 * round) + step.hour)));
      if (step.hour == 0) event.set_cycles(20);
      if (!step.pm_class.empty()) event.set_pm_class(step.pm_class);
    }
  }
  daemon.Send(events);
  return PlanHistory(daemon).tool_sets(0);
}

TEST(TrackedPlanTest, APmThatPausesIsOneAndTimeOffLeavesItsIntervalOnTheCalendar) {
  const v1::ToolSetPlan plan =
      PlanSteps("{name: clean, calendar_time: 100h}", {{0, "PRD"},
                                                       {30, "4300", "clean"},
                                                       {39, "6100"},
                                                       {64, "4300", "clean"},
                                                       {73, "4600"},
                                                       {75, "SBY"}});
  EXPECT_EQ(plan.load().operating_share(), 0.75);
  EXPECT_EQ(plan.load().pm_classes(0).ShortDebugString(),
            R"(name: "clean" cycle_hours: 75 work_hours: 18 setup_hours: 2)");
  const v1::PmClass& written = plan.pm_program().pm_classes(0);
  ASSERT_GT(written.parts(), 1);
  EXPECT_NEAR(written.calendar_time().seconds(), 100.0 * 3'600 / written.parts(), 30);
}

TEST(TrackedPlanTest, APmThatCoversAnotherCountsAsOneOfThatToo) {
  const v1::ToolSetPlan plan = PlanSteps(
      "[{name: small, calendar_time: 50h}, {name: big, calendar_time: 100h, covers: small}]",
      {{0, "PRD"},
       {10, "4300", "small"},
       {14, "4600"},
       {15, "PRD"},
       {20, "SBY"},
       {60, "4300", "big"},
       {70, "4600"},
       {71, "SBY"}});
  ASSERT_EQ(plan.load().pm_classes_size(), 2);
  EXPECT_EQ(plan.load().pm_classes(0).ShortDebugString(),
            R"(name: "big" cycle_hours: 100 work_hours: 6 setup_hours: 1)");
  EXPECT_EQ(plan.load().pm_classes(1).ShortDebugString(),
            R"(name: "small" cycle_hours: 50 work_hours: 4 setup_hours: 1)");
}

TEST(TrackedPlanTest, PmsBeforeThePeriodTellWhichClassAnUnnamedOneIsFor) {
  const TestDaemon daemon;
  Require(daemon.Apply(R"(
      tools: {name: A, tool_set: Etch}
      pm_programs: {name: mine, tool_set: Etch, pm_classes: [{name: long, calendar_time: 2000h}, {name: other, calendar_time: 9000h}]})"));
  std::vector<v1::Event> events;
  for (const auto& [hour, state] :
       {std::pair(-1'900, "PRD"), {90, "SBY"}, {100, "4300"}, {116, "PRD"}, {200, "SBY"}}) {
    v1::Event& event = events.emplace_back(StateEvent("00:00", "A", state));
    event.mutable_time()->set_seconds(event.time().seconds() + (int64_t{3'600} * hour));
  }
  daemon.Send(events);
  const v1::ToolSetPlan plan = PlanHistory(daemon).tool_sets(0);
  ASSERT_EQ(plan.load().pm_classes_size(), 1) << plan.error();
  EXPECT_EQ(plan.load().pm_classes(0).name(), "long");
}

TEST(TrackedPlanTest, APmCountsForTheClassThatTheSchedulerCloses) {
  const std::string classes = "{name: clean, was: wash, calendar_time: 100h, min_duration: 2h}";
  for (const std::string name : {"", "Wash"}) {
    const v1::ToolSetPlan plan = PlanSteps(classes, {{0, "PRD"},
                                                     {10, "4300", name},
                                                     {28, "4600"},
                                                     {30, "PRD"},
                                                     {40, "4300", name},  // It is called off.
                                                     {41, "PRD"},
                                                     {50, "SBY"}});
    ASSERT_EQ(plan.load().pm_classes_size(), 1);
    EXPECT_EQ(plan.load().pm_classes(0).ShortDebugString(),
              R"(name: "clean" cycle_hours: 100 work_hours: 18 setup_hours: 2)");
    EXPECT_EQ(plan.load().breakdowns(0).repair_hours(), 1);
    EXPECT_EQ(plan.pm_program().pm_classes_size(), 1);
  }
}

TEST(TrackedPlanTest, PmsOfChambersThatLeaveTheirToolUpDrawAHintToPlanTheModules) {
  const TestDaemon daemon;
  Require(daemon.Apply(R"(
      tools: {name: CT, tool_set: CVD, modules: [{name: A}, {name: B}],
              process_sets: {name: Either, steps: [[A, B]]}})"));
  TrackRounds(daemon, "CT/A");
  daemon.Send({StateEvent("00:00", "CT/B", "SBY")});
  EXPECT_THAT(PlanHistory(daemon).tool_sets(0).error(), HasSubstr("give each with --module"));
  Require(daemon.Apply(R"(
      pm_programs: {name: chambers, tool_set: CVD, modules: [A, B],
                    pm_classes: {name: Clean, calendar_time: 100h}})"));
  EXPECT_THAT(PlanHistory(daemon).tool_sets(0).error(), HasSubstr("give --module A --module B"));
}

}  // namespace
}  // namespace fabtrack::test
