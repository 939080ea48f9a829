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
void TrackRounds(const TestDaemon& daemon, const std::string& entity) {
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
      if (hour == 70) event.set_pm_class("Clean");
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

TEST(TrackedPlanTest, TheSchedulerCarriesOutThePlanAndKeepsTheRestOfItsProgram) {
  TestDaemon daemon;
  Require(daemon.Apply(R"(
      tools: {name: A, tool_set: Etch}
      pm_programs: {name: mine, tool_set: Etch, release: availability,
                    pm_classes: [{name: clean, calendar_time: 96h}, {name: annual, calendar_time: 52w}]})"));
  TrackRounds(daemon, "A");
  const v1::ToolSetPlan plan = PlanHistory(daemon).tool_sets(0);
  EXPECT_EQ(plan.current().pm_classes(0).cycle_hours(), 96) << "it was done late";
  const double parts = plan.whole_split().pm_classes(0).parts();
  ASSERT_GT(parts, 1);
  EXPECT_EQ(plan.pm_program().release(), v1::RELEASE_RULE_AVAILABILITY);
  EXPECT_EQ(plan.pm_program().pm_classes_size(), 2);

  v1::ApplyPlantRequest apply;
  *apply.mutable_plant()->add_pm_programs() = plan.pm_program();
  Require(daemon.client().Call<v1::ApplyPlantResponse>(apply));
  const auto list =
      Require(daemon.Ask<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>());
  EXPECT_EQ(list.recommendations(0).earliest().seconds() - Time("00:00").seconds(),
            3'600 * (1'070 + (96 / parts)));
}

}  // namespace
}  // namespace fabtrack::test
