// The rules that keep the worklist true to a real fab, one at a time and through the API.

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "server/scheduler/recommendation_index.h"
#include "tests/server/scheduler/worklist_fixture.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

class WorklistTest : public WorklistFixture {
 protected:
  // Four tools of one set. Each of `running` is productive from hour 0.
  void Begin(const std::string& program, const std::vector<std::string>& running = {"T1"}) {
    SetHour(0);
    Require(daemon_.Apply(
        "tools: [{name: T1, tool_set: S}, {name: T2, tool_set: S}, {name: T3, tool_set: S}, "
        "{name: T4, tool_set: S}]"));
    Apply(program);
    for (const std::string& tool : running) Enter(0, tool, "PRD");
  }

  v1::ApplyPlantResponse Apply(const std::string& program) {
    return Require(
        daemon_.Apply(absl::StrCat("pm_programs: {name: p, tool_set: S, ", program, "}")));
  }

  // The clock never goes back, so an earlier hour makes a late record.
  void Reach(double hour) { SetHour(hour_ = std::max(hour_, hour)); }
  void Enter(double hour, const std::string& entity, const std::string& state,
             const std::string& pm_class = "") {
    Reach(hour);
    daemon_.Send({EventAt(hour, entity, state, pm_class)});
  }
  void Stop(double from, double to, const std::string& entity, const std::string& state,
            const std::string& pm_class = "") {
    Reach(to);
    daemon_.Send({EventAt(from, entity, state, pm_class), EventAt(to, entity, "PRD")});
  }
  void Score(double hour, double score) {
    Reach(hour);
    SendScore(hour, "T1", score);
  }

  // Such as "T1 weekly HELD".
  std::vector<std::string> Rows(double hour = 0, const std::string& request = "{}") {
    Reach(hour);
    std::vector<std::string> rows;
    const v1::ListRecommendationsResponse list = List(request);
    for (const v1::Recommendation& each : list.recommendations()) {
      rows.push_back(absl::StrCat(each.entity(), " ", each.pm_class(), " ",
                                  v1::Recommendation::State_Name(each.state()).substr(6)));
    }
    return rows;
  }
  std::vector<std::string> Closed() { return Rows(0, "closed: true"); }
  v1::Recommendation First(const std::string& request = "{}") {
    const v1::ListRecommendationsResponse list = List(request);
    return list.recommendations().empty() ? v1::Recommendation() : list.recommendations(0);
  }

  static constexpr const char* kTwoClasses =
      "pm_classes: [{name: short, calendar_time: 100h}, {name: long, calendar_time: 120h}]";
  static constexpr const char* kTakeTurns =
      "release: availability, pm_classes: {name: pm, calendar_time: 100h, grace: 50h}";
  static constexpr const char* kByHealth =
      "notice: 10h, pm_classes: {name: clean, calendar_time: 500h, renews: true}, "
      "health: {pm_cost: 1, breakdown_cost: 10}";

  double hour_ = 0;
};

TEST_F(WorklistTest, APauseStartsNoSecondPmAndTheClosedRowHasTheTimeOfThePm) {
  Begin(kTwoClasses);
  ASSERT_THAT(Rows(100), ElementsAre("T1 short RELEASED", "T1 long UPCOMING"));
  Enter(101, "T1", "4300");
  Enter(102, "T1", "6100");
  Stop(103, 104, "T1", "4300");
  EXPECT_THAT(Rows(), ElementsAre("T1 long UPCOMING"));
  EXPECT_EQ(HourOf(First("closed: true").done_time()), 101);
  EXPECT_THAT(First("closed: true").reason(), HasSubstr("shows the PM at 05:00"));
}

TEST_F(WorklistTest, AWrongGuessIsTakenBackWithItsDecision) {
  Begin(kTwoClasses);
  Reach(100);
  const int64_t id = Accept(First().id()).id();
  Enter(101, "T1", "4300");
  ASSERT_THAT(Closed(), ElementsAre("T1 short DONE"));
  Enter(102, "T1", "4300", "long");
  EXPECT_THAT(Rows(), ElementsAre("T1 short ACCEPTED"));
  EXPECT_EQ(First().id(), id);
  EXPECT_THAT(Closed(), ElementsAre("T1 long DONE"));
}

TEST_F(WorklistTest, AnOlderClosedRowFollowsTheHistoryToo) {
  Begin("pm_classes: {name: pm, calendar_time: 100h}");
  ASSERT_THAT(Rows(100), ElementsAre("T1 pm RELEASED"));
  Stop(101, 103, "T1", "4300");
  ASSERT_THAT(Rows(190), ElementsAre("T1 pm UPCOMING"));
  Enter(100, "T1", "4300");
  EXPECT_EQ(HourOf(First("closed: true").done_time()), 100);
  daemon_.Send({EventAt(100, "T1", "4500"), EventAt(101, "T1", "4500")});
  EXPECT_THAT(Rows(), ElementsAre("T1 pm RELEASED"));
  EXPECT_THAT(First("closed: true").reason(), HasSubstr("no longer shows what closed it"));
}

TEST_F(WorklistTest, APmThatIsCalledOffIsJudgedByWhatItTookOnOtherTools) {
  Begin("pm_classes: {name: pm, calendar_time: 100h, renews: true}", {"T1", "T2"});
  Stop(101, 101.5, "T1", "4300", "pm");
  ASSERT_THAT(Rows(), ElementsAre("T2 pm RELEASED"));
  Stop(80, 90, "T2", "4300", "pm");
  for (int restarts = 0; restarts < 2; ++restarts, daemon_.Restart()) {
    const auto outlook =
        Require(daemon_.Ask<v1::GetPrognosisResponse, v1::GetPrognosisRequest>("entity: T1"));
    EXPECT_EQ(outlook.health().age_hours(), 101);
    EXPECT_THAT(Rows(), ElementsAre("T1 pm RELEASED"));
    EXPECT_THAT(First().reason(), HasSubstr("lasted 30 min, under its min_duration of 1 h"));
  }
  Enter(110, "T1", "4300", "pm");
  EXPECT_THAT(First().reason(), HasSubstr("under way"));
  EXPECT_THAT(Rows(111), IsEmpty());
}

TEST_F(WorklistTest, AnUnknownClassDrawsAWarningUntilTheProgramKnowsIt) {
  Begin("pm_classes: {name: monthly, calendar_time: 100h}");
  Stop(101, 102, "T1", "4300", "Monthly PM");
  EXPECT_THAT(Rows(), ElementsAre("T1 monthly RELEASED"));
  EXPECT_THAT(List().warnings(0).message(), HasSubstr("no PM class \"Monthly PM\""));
  Apply("pm_classes: {name: monthly, was: monthly pm, calendar_time: 100h}");
  EXPECT_THAT(Rows(), IsEmpty());
  EXPECT_THAT(List().warnings(), IsEmpty());
}

TEST_F(WorklistTest, ARenamedClassKeepsItsRowAndItsDismissals) {
  Begin("pm_classes: {name: annual, calendar_time: 100h}");
  Reach(110);
  Dismiss(First().id());
  Reach(200);
  const int64_t id = Accept(First().id()).id();
  EXPECT_THAT(Apply("pm_classes: {name: yearly, was: annual, calendar_time: 100h}").warnings(),
              IsEmpty());
  EXPECT_THAT(Rows(), ElementsAre("T1 yearly ACCEPTED"));
  daemon_.Restart();
  EXPECT_EQ(First().id(), id);
  EXPECT_EQ(HourOf(First().earliest()), 210);
  EXPECT_THAT(Apply("pm_classes: {name: major, calendar_time: 100h}").warnings(0).message(),
              HasSubstr("`was: yearly`"));
}

TEST_F(WorklistTest, MonthsGoByThePlantsCalendarAndMinutesDrawAWarning) {
  Begin("notice: 1y, pm_classes: {name: pm, calendar_time: 1mo}");
  Require(daemon_.Apply("timezone: Asia/Taipei"));
  Stop((26 * 24) + 23, 27 * 24, "T1", "4300", "pm");  // At 07:00 on 31 March in Taipei.
  Reach(50 * 24);
  EXPECT_EQ(First().earliest().seconds(), Time("2024-04-29T23:00:00Z").seconds());
  EXPECT_THAT(Apply("pm_classes: {name: pm, calendar_time: 3m}").warnings(0).message(),
              HasSubstr("3mo"));
  EXPECT_THAT(Apply("pm_classes: {name: pm, calendar_time: 1y, grace: 1m}").warnings(0).message(),
              HasSubstr("m means minutes"));
  EXPECT_THAT(Apply("pm_classes: {name: pm, calendar_time: 7d, parts: 13}").warnings(0).message(),
              HasSubstr("give the `duration`"));
}

TEST_F(WorklistTest, BadKeysAreRefusedWithTheirPlace) {
  const auto error = [&](const std::string& keys, const std::string& class_keys = "") {
    return std::string(daemon_
                           .Apply(absl::StrCat("pm_programs: {name: p, entities: X, ", keys,
                                               "pm_classes: {name: a, cycles: 1", class_keys, "}}"))
                           .status()
                           .message());
  };
  EXPECT_THAT(error("", ", covers: b"), HasSubstr("pm_classes[0].covers: \"b\" is no other class"));
  EXPECT_THAT(error("", ", was: A"), HasSubstr("pm_classes[0].was: \"A\" is in use"));
  EXPECT_THAT(error("", ", duration: 1h, min_duration: 2h"), HasSubstr("[0].min_duration"));
  EXPECT_THAT(error("max_tools_in_pm: -1, "), HasSubstr("max_tools_in_pm: give 1 or more"));
  EXPECT_THAT(error("renewed_by: {substates: 4300}, "), HasSubstr("renewed_by[0].substates"));
  EXPECT_THAT(error("health: {pm_cost: 1, breakdown_cost: 2, alarm_below: 101}, "),
              HasSubstr("health.alarm_below"));
}

TEST_F(WorklistTest, ADismissalCanBeReopenedAlsoOnceTheNextPmIsListed) {
  Begin("pm_classes: {name: pm, calendar_time: 100h}");
  Reach(110);
  const int64_t id = First().id();
  Dismiss(id);
  for (int i = 0; i < 2; ++i) EXPECT_EQ(Require(Reopen(id)).recommendation().id(), id);
  EXPECT_THAT(Rows(), ElementsAre("T1 pm RELEASED"));
  EXPECT_THAT(Closed(), IsEmpty());
  Dismiss(id);
  ASSERT_THAT(Rows(180), ElementsAre("T1 pm UPCOMING"));
  EXPECT_EQ(HourOf(Require(Reopen(id)).recommendation().earliest()), 100);
  const int64_t next = First().id();
  Stop(181, 182, "T1", "4300");
  EXPECT_TRUE(absl::IsFailedPrecondition(Reopen(next).status()));
  EXPECT_TRUE(absl::IsFailedPrecondition(Reopen(id).status()));
}

TEST_F(WorklistTest, ALateRecordOfAnOldPmCancelsNoDecision) {
  Begin("pm_classes: {name: pm, calendar_time: 100h}");
  Reach(300);
  Defer(First().id(), 310);
  Stop(150, 151, "T1", "4300", "pm");
  EXPECT_THAT(Rows(), ElementsAre("T1 pm DEFERRED"));
  EXPECT_EQ(HourOf(First().earliest()), 250);
  Dismiss(First().id());
  ASSERT_THAT(Rows(390), ElementsAre("T1 pm UPCOMING"));
  Stop(200, 201, "T1", "4300", "pm");
  EXPECT_THAT(Closed(), ElementsAre("T1 pm DISMISSED"));
}

TEST_F(WorklistTest, ToolsThatAreDownCountTowardTheLimitAndAreReleasedOnlyWhileDown) {
  Begin(absl::StrCat("max_tools_in_pm: 2, ", kTakeTurns), {"T1", "T2", "T3", "T4"});
  Enter(90, "T4", "5200");
  EXPECT_THAT(Rows(100),
              ElementsAre("T1 pm RELEASED", "T2 pm HELD", "T3 pm HELD", "T4 pm RELEASED"));
  Enter(101, "T4", "PRD");
  EXPECT_THAT(Rows(), ElementsAre("T1 pm RELEASED", "T2 pm RELEASED", "T3 pm HELD", "T4 pm HELD"));
}

TEST_F(WorklistTest, AMothballedToolHoldsNobodyAndCoversForNobody) {
  Begin(kTakeTurns, {"T1", "T2", "T3", "T4"});
  Enter(1, "T1", "UNTRACKED");
  Enter(1, "T2", "6500");
  EXPECT_THAT(Rows(100, "entities: [T3, T4]"), ElementsAre("T3 pm RELEASED", "T4 pm HELD"));
  Enter(101, "T3", "6300");
  EXPECT_THAT(First("entities: T4").reason(), HasSubstr("is nonscheduled and no other can"));
  EXPECT_THAT(Rows(150, "entities: T4"), ElementsAre("T4 pm RELEASED"));
}

TEST_F(WorklistTest, AModuleWhosePmStopsItsToolWaitsAsTheToolWould) {
  SetHour(0);
  Require(daemon_.Apply(R"(
tools:
  - &tool {name: C1, tool_set: S, modules: [{name: A}, {name: B}],
           process_sets: [{name: PA, steps: A}, {name: PB, steps: B}]}
  - {<<: *tool, name: C2})"));
  Apply(absl::StrCat("modules: [A, B], ", kTakeTurns));
  for (const char* module : {"C1/A", "C1/B", "C2/A", "C2/B"}) Enter(0, module, "PRD");
  EXPECT_THAT(Rows(100), UnorderedElementsAre("C1/A pm RELEASED", "C1/B pm RELEASED",
                                              "C2/A pm RELEASED", "C2/B pm HELD"));
}

TEST_F(WorklistTest, AModulesUnnamedPmClosesItsOwnClassAndNotItsTools) {
  SetHour(0);
  Require(daemon_.Apply(R"(
tools: {name: C1, tool_set: S, modules: {name: H}}
pm_programs:
  - {name: whole, tool_set: S, pm_classes: {name: annual, calendar_time: 90h}}
  - {name: part, tool_set: S, modules: H, pm_classes: {name: weekly, calendar_time: 100h}})"));
  Enter(0, "C1/H", "PRD");
  ASSERT_THAT(Rows(100), UnorderedElementsAre("C1 annual RELEASED", "C1/H weekly RELEASED"));
  Stop(100, 102, "C1/H", "4300");
  EXPECT_THAT(Rows(), ElementsAre("C1 annual RELEASED"));
}

TEST(RecommendationIndexTest, APmThatFormat1ShowsAcceptedMustStillBeReleased) {
  server::RecommendationIndex::Stored stored = {.content = {.id = 1, .entity = "T1"}};
  stored.content.stage = maintenance::Stage::kAccepted;
  stored.content.planner = "nights";
  server::RecommendationIndex index;
  index.Add(stored, e10::Aliases());
  EXPECT_FALSE(index.open().at(1).content.may_start());
}

TEST_F(WorklistTest, AnAcceptedPmStillSaysWhetherItMayStart) {
  Begin(kTakeTurns, {"T1"});
  Enter(90, "T2", "5300");
  EXPECT_FALSE(Accept(First().id()).may_start());
  Reach(100);
  EXPECT_THAT(First().reason(), HasSubstr("accepted by nights (agreed); held while T2 is down"));
  EXPECT_FALSE(First().may_start());
  Enter(101, "T2", "PRD");
  EXPECT_THAT(First().reason(), HasSubstr("may start now"));
  EXPECT_TRUE(First().may_start());
}

TEST_F(WorklistTest, AJamLeavesAHealthPmOpenAndARepairOvertakesIt) {
  Begin(kByHealth);
  Score(10, 15);
  Stop(11, 11.05, "T1", "5300");
  Stop(12, 14, "T1", "5700");
  EXPECT_THAT(Rows(), ElementsAre("T1 clean RELEASED"));
  Stop(15, 15.5, "T1", "5300");
  EXPECT_THAT(Rows(), IsEmpty());
  EXPECT_THAT(First("closed: true").reason(), HasSubstr("overtaken by a repair at 15:00"));
}

TEST_F(WorklistTest, ALateRecordOfAPmFromBeforeTheAlarmDoesNotCloseIt) {
  Begin(kByHealth);
  Score(100, 15);
  const int64_t id = First().id();
  Stop(50, 55, "T1", "4300", "clean");
  EXPECT_EQ(First().id(), id);
  EXPECT_THAT(Closed(), IsEmpty());
}

TEST_F(WorklistTest, HealthAndTheIntervalShareOneRowWhicheverCameFirst) {
  Begin(kByHealth);
  Score(480, 15);
  const int64_t id = First().id();
  Score(495, 14);
  EXPECT_THAT(Rows(), ElementsAre("T1 clean RELEASED"));
  EXPECT_THAT(First().reason(), HasSubstr("alarm level of 20; clean is due 500 h after"));
  Score(496, 90);
  EXPECT_THAT(Rows(), ElementsAre("T1 clean UPCOMING"));
  EXPECT_FALSE(First().by_health());
  Score(497, 10);
  EXPECT_TRUE(First().by_health());
  EXPECT_EQ(First().id(), id);
  Dismiss(id);
  daemon_.Restart();
  EXPECT_THAT(Rows(498), IsEmpty());
  ASSERT_THAT(Rows(990), ElementsAre("T1 clean UPCOMING"));
  Score(991, 1);
  EXPECT_THAT(Rows(), ElementsAre("T1 clean RELEASED"));
}

TEST_F(WorklistTest, AHealthPmIsWithdrawnOnlyOnceHealthHasClearlyRecovered) {
  Begin(kByHealth);
  Score(10, 19);
  ASSERT_THAT(Rows(), ElementsAre("T1 clean RELEASED"));
  Score(11, 22);
  EXPECT_THAT(Rows(), ElementsAre("T1 clean RELEASED"));
  Score(12, 95);
  EXPECT_THAT(Rows(), IsEmpty());
  EXPECT_THAT(First("closed: true").reason(), HasSubstr("health has recovered"));
}

TEST_F(WorklistTest, ADismissedHealthPmReturnsAtAnyScoreIfTheRiskHasGrown) {
  Begin(kByHealth);
  Score(200, 8);
  Dismiss(First().id());
  Score(201, 7);
  EXPECT_THAT(Rows(), IsEmpty());
  Score(202, 0);
  ASSERT_THAT(Rows(), ElementsAre("T1 clean RELEASED"));
  Dismiss(First().id());
  Score(252, 0);
  EXPECT_THAT(Rows(), IsEmpty());
  Score(253, 0);
  EXPECT_THAT(Rows(), ElementsAre("T1 clean RELEASED")) << "it is older by a quarter";
}

}  // namespace
}  // namespace fabtrack::test
