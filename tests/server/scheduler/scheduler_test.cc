// Recommendations by PM intervals, through the API and on a clock that the test sets.

#include <gmock/gmock.h>

#include <random>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "proto/support/timestamp.h"
#include "tests/support/daemon/test_daemon.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class SchedulerTest : public testing::Test {
 protected:
  // Two etchers and a cluster tool, all productive from 00:00.
  void Begin(const std::string& program) {
    daemon_.SetNow(Time("00:00"));
    Require(daemon_.Apply(absl::StrCat(R"(
tools:
  - {name: E1, tool_set: Etch}
  - {name: E2, tool_set: Etch}
  - {name: CT, tool_set: CVD, modules: [{name: A}, {name: B}, {name: C}],
     process_sets: {name: P, steps: [[A, B], C]}}
pm_programs: {name: p, )",
                                       program, "}")));
    for (const char* name : {"E1", "E2", "CT/A", "CT/B", "CT/C"})
      daemon_.Send({StateEvent("00:00", name, "PRD")});
  }

  void At(const std::string& time, const std::string& entity, const std::string& state,
          const std::string& pm_class = "") {
    daemon_.SetNow(Time(time));
    v1::Event event = StateEvent(time, entity, state);
    event.set_pm_class(pm_class);
    daemon_.Send({event});
  }

  v1::ListRecommendationsResponse List(const std::string& request = "{}") {
    return Require(
        daemon_.Ask<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>(request));
  }

  // Such as "E1 HELD".
  std::vector<std::string> States(const std::string& time = "", const std::string& request = "{}") {
    if (!time.empty()) daemon_.SetNow(Time(time));
    std::vector<std::string> states;
    const v1::ListRecommendationsResponse list = List(request);
    for (const v1::Recommendation& each : list.recommendations()) {
      states.push_back(each.entity() + " " +
                       v1::Recommendation::State_Name(each.state()).substr(6));
    }
    return states;
  }

  template <class Response, class Request>
  absl::StatusOr<Response> Decide(int64_t id, const std::string& more = "") {
    return daemon_.Ask<Response, Request>(
        absl::StrCat("{planner: nights, grounds: a hot lot, id: ", id, more, "}"));
  }

  static constexpr const char* kClean = "pm_classes: {name: clean, calendar_time: 8h, grace: 4h}";
  TestDaemon daemon_;
};

TEST_F(SchedulerTest, APmComesUpIsReleasedAndIsClosedByItsEvent) {
  Begin(absl::StrCat("entities: E1, notice: 2h, ", kClean));
  EXPECT_THAT(States("05:59"), IsEmpty());
  EXPECT_THAT(States("06:00"), ElementsAre("E1 UPCOMING"));
  EXPECT_EQ(List().recommendations(0).reason(),
            "clean is due 8 h after tracking began; may start at 08:00; due by 12:00");
  EXPECT_THAT(States("08:00"), ElementsAre("E1 RELEASED"));
  At("09:00", "E1", "4300");
  EXPECT_THAT(States(), IsEmpty());
  EXPECT_THAT(States("", "closed: true"), ElementsAre("E1 DONE"));
  At("10:00", "E1", "PRD");
  EXPECT_THAT(States("15:00"), ElementsAre("E1 UPCOMING"));
  EXPECT_EQ(List().recommendations(0).earliest().seconds(), Time("17:00").seconds());
}

TEST_F(SchedulerTest, ToolsOfASetTakeTurnsUntilTheWindowEnds) {
  Begin(absl::StrCat("tool_set: etch, release: availability, ", kClean));
  EXPECT_THAT(States("08:00"), ElementsAre("E1 RELEASED", "E2 HELD"));
  EXPECT_THAT(List().recommendations(1).reason(), HasSubstr("held while E1 is released for PM"));
  At("09:00", "E1", "4300");
  EXPECT_THAT(List().recommendations(0).reason(), HasSubstr("held while E1 is down; due by 12:00"));
  EXPECT_THAT(States("11:59"), ElementsAre("E2 HELD"));
  EXPECT_THAT(States("12:00"), ElementsAre("E2 RELEASED"));
}

TEST_F(SchedulerTest, AModuleWaitsOnlyForItsAlternatives) {
  Begin(absl::StrCat("tool_set: CVD, modules: [A, C], release: availability, ", kClean));
  At("07:00", "CT/B", "UDT");
  EXPECT_THAT(States("08:00", "entities: ct"), ElementsAre("CT/A HELD", "CT/C RELEASED"));
  At("08:30", "CT/B", "SBY");
  EXPECT_THAT(States(), ElementsAre("CT/A RELEASED", "CT/C RELEASED"));
}

TEST_F(SchedulerTest, TheBufferRuleNeedsAFreshAndLowLevel) {
  Begin(absl::StrCat("entities: E1, release: buffer, max_wip: 5, stale_after: 1h, ", kClean));
  const auto send = [&](const std::string& time, int wip, const std::string& set = "ETCH") {
    return daemon_.SendBatch(FromYaml<v1::Batch>(absl::StrCat(
        "wip_levels: {tool_set: ", set, ", time: 2024-03-04T", time, "Z, wip: ", wip, "}")));
  };
  daemon_.SetNow(Time("06:00"));
  send("06:00", 0);
  daemon_.SetNow(Time("08:00"));
  EXPECT_THAT(List().recommendations(0).reason(), HasSubstr("no recent WIP level"));
  send("08:00", 6);
  send("07:59", 0);
  EXPECT_THAT(List().recommendations(0).reason(), HasSubstr("held while WIP is over 5"));
  EXPECT_EQ(send("08:00", 0, "Etc").refusals(0).code(), v1::Refusal::CODE_UNKNOWN_ENTITY);
  send("08:01", 5);
  EXPECT_THAT(States(), ElementsAre("E1 RELEASED"));
}

TEST_F(SchedulerTest, ARestartOrAResendChangesNothing) {
  Begin(absl::StrCat("tool_set: Etch, release: availability, ", kClean));
  daemon_.SetNow(Time("09:00"));
  const v1::ListRecommendationsResponse before = List();
  daemon_.Restart();
  EXPECT_EQ(List().DebugString(), before.DebugString());
  daemon_.Send({StateEvent("00:00", "E1", "PRD")});
  EXPECT_EQ(List().revision(), before.revision() + 1);
  EXPECT_THAT(daemon_.Differences(), IsEmpty());
}

TEST_F(SchedulerTest, AnAutomaticCleanClosesNothingButTheHostsWordDoes) {
  Begin(absl::StrCat("entities: E1, ", kClean));
  daemon_.SetNow(Time("09:00"));
  daemon_.SendBatch(
      FromYaml<v1::Batch>("events: {entity: E1, time: 2024-03-04T08:30Z, automation: {state: "
                          "e116_busy, task_type: 4}}"));
  EXPECT_THAT(States(), ElementsAre("E1 RELEASED"));
  At("09:10", "E1", "4300");
  EXPECT_THAT(States(), IsEmpty());
}

TEST_F(SchedulerTest, AClusterToolsPmIsClosedByAModulesThatNamesIt) {
  Begin(absl::StrCat("entities: CT, ", kClean));
  At("09:00", "CT/C", "4300", "the chamber's own");
  EXPECT_THAT(States(), ElementsAre("CT RELEASED"));
  At("09:30", "CT/A", "4300", "Clean");
  EXPECT_THAT(States(), IsEmpty());
}

TEST_F(SchedulerTest, PlannersDeferAcceptAndDismiss) {
  Begin(absl::StrCat("entities: E1, ", kClean));
  daemon_.SetNow(Time("08:00"));
  const int64_t id = List().recommendations(0).id();
  const auto defer = [&](const char* until) {
    return Decide<v1::DeferRecommendationResponse, v1::DeferRecommendationRequest>(id, until);
  };
  EXPECT_TRUE(absl::IsInvalidArgument(defer(", until: 2024-03-04T07:00Z").status()));
  EXPECT_THAT(Require(defer(", until: 2024-03-04T13:00Z")).recommendation().reason(),
              HasSubstr("deferred by nights (a hot lot) until 13:00"));
  EXPECT_THAT(States("12:30"), ElementsAre("E1 DEFERRED"));
  EXPECT_THAT(States("13:00"), ElementsAre("E1 RELEASED"));
  Require(Decide<v1::AcceptRecommendationResponse, v1::AcceptRecommendationRequest>(id));
  EXPECT_THAT(States("14:00"), ElementsAre("E1 ACCEPTED"));

  for (int i = 0; i < 2; ++i) {
    Require(Decide<v1::DismissRecommendationResponse, v1::DismissRecommendationRequest>(id));
  }
  EXPECT_TRUE(absl::IsFailedPrecondition(defer(", until: 2024-03-04T23:00Z").status()));
  EXPECT_TRUE(absl::IsNotFound(
      Decide<v1::AcceptRecommendationResponse, v1::AcceptRecommendationRequest>(1).status()));
  EXPECT_THAT(States("15:00"), IsEmpty());
  EXPECT_THAT(States("19:00"), ElementsAre("E1 UPCOMING"));
  daemon_.Restart();
  EXPECT_THAT(List().recommendations(0).reason(),
              HasSubstr("after one was dismissed; may start at 22:00"));
}

TEST_F(SchedulerTest, MovingTheStartOfTheLastPmIsNoNewPm) {
  Begin(absl::StrCat("entities: E1, ", kClean));
  At("01:00", "E1", "4300", "clean");
  At("03:00", "E1", "PRD");
  daemon_.SetNow(Time("11:00"));
  Require(Decide<v1::AcceptRecommendationResponse, v1::AcceptRecommendationRequest>(
      List().recommendations(0).id()));
  v1::Event moved = StateEvent("02:00", "E1", "4300");
  moved.set_pm_class("clean");
  daemon_.Send({StateEvent("01:00", "E1", "4100"), moved});
  EXPECT_THAT(States(), ElementsAre("E1 ACCEPTED"));
  EXPECT_EQ(List().recommendations(0).earliest().seconds(), Time("10:00").seconds());
}

TEST_F(SchedulerTest, ARetiredProgramsRecommendationsAreWithdrawn) {
  Begin(absl::StrCat("entities: E1, ", kClean));
  EXPECT_THAT(States("08:00"), ElementsAre("E1 RELEASED"));
  Require(daemon_.Apply("pm_programs: {name: P, retired: true}"));
  EXPECT_THAT(States(), IsEmpty());
  EXPECT_THAT(List("closed: true").recommendations(0).reason(), HasSubstr("withdrawn"));
}

TEST_F(SchedulerTest, ABadProgramIsRefusedWithItsPlace) {
  Begin(absl::StrCat("tool_set: Etch, ", kClean));
  const auto error = [&](const std::string& fields) {
    return std::string(daemon_.Apply("pm_programs: {name: q, " + fields + "}").status().message());
  };
  EXPECT_THAT(error(absl::StrCat("tool_set: ETCH, ", kClean)),
              HasSubstr("pm_programs[0].tool_set: \"ETCH\" is in program \"p\""));
  EXPECT_THAT(error("entities: X, pm_classes: {name: a}"), HasSubstr("[0].pm_classes[0]: give a"));
  EXPECT_THAT(error("entities: X, health: {pm_cost: 2, breakdown_cost: 1}"),
              HasSubstr("health.breakdown_cost"));
  EXPECT_THAT(error(absl::StrCat("entities: X, health: {pm_cost: 1, breakdown_cost: 2}, ", kClean)),
              HasSubstr("renews"));
  EXPECT_EQ(error(absl::StrCat("tool_set: Typo, ", kClean)), "");
  EXPECT_EQ(List().warnings(0).kind(), v1::Warning::KIND_EMPTY_PROGRAM);
}

// The scheduler goes on from a saved page; a sum over all the events says what it must find.
TEST_F(SchedulerTest, LateEventsGiveTheSameDueTimeAsCountingThemAll) {
  Begin("entities: E1, pm_classes: {name: kit, productive_time: 10h}");
  constexpr int kMinutes = 3'000;
  daemon_.SetNow(Time("2024-03-07T00:00:00Z"));
  std::mt19937 random(5);
  std::map<int, bool> productive = {{0, true}};
  for (int round = 0; round < 20; ++round) {
    std::vector<v1::Event> events;
    for (int i = 0; i < 100; ++i) {
      const int minute =
          round % 2 == 0 ? (round * 100) + i + 1 : 1 + static_cast<int>(random() % kMinutes);
      const auto [entry, is_new] = productive.emplace(minute, random() % 4 != 0);
      if (!is_new) continue;
      events.push_back(StateEvent("00:00", "E1", entry->second ? "PRD" : "SBY"));
      events.back().mutable_time()->set_seconds(Time("00:00").seconds() + (int64_t{60} * minute));
    }
    daemon_.Send(events);
    int minute = 0;
    for (int used = 0; used < 600; ++minute)
      used += std::prev(productive.upper_bound(minute))->second ? 1 : 0;
    const v1::ListRecommendationsResponse list = List();
    if (minute < 72 * 60) {
      EXPECT_EQ(list.recommendations(0).earliest().seconds() - Time("00:00").seconds(), 60 * minute)
          << round;
    }
  }
}

TEST_F(SchedulerTest, AWatchHearsOfWhatTheDaemonDecidesByItselfAndResumes) {
  Begin(absl::StrCat("entities: E1, notice: 0s, stale_after: 1d, ", kClean));
  const auto read = [&](const std::string& request, const std::function<void()>& meanwhile) {
    const auto stream = Require(daemon_.client().OpenStream<v1::WatchRecommendationsRequest>());
    stream->Write(FromYaml<v1::WatchRecommendationsRequest>(request));
    v1::WatchRecommendationsResponse response;
    EXPECT_TRUE(stream->Read(response));
    meanwhile();
    while (response.recommendations().empty() && stream->Read(response)) continue;
    return response;
  };
  const auto released = read("{}", [&] { daemon_.SetNow(Time("08:00")); });
  EXPECT_EQ(released.recommendations(0).state(), v1::Recommendation::STATE_RELEASED);
  At("09:00", "E1", "4300");
  daemon_.Restart();
  const auto done = read(absl::StrCat("after_revision: ", released.revision()), [] {});
  EXPECT_EQ(done.recommendations(0).id(), released.recommendations(0).id());
  EXPECT_EQ(done.recommendations(0).state(), v1::Recommendation::STATE_DONE);
}

}  // namespace
}  // namespace fabtrack::test
