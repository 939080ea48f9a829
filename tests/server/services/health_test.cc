// From readings to a PM by the chain, through the API and on a clock that the test sets.

#include <gmock/gmock.h>

#include <cmath>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "tests/support/daemon/test_daemon.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

class WearTest : public testing::Test {
 protected:
  WearTest() {
    Require(daemon_.Apply("tools: [{name: E1, tool_set: Etch}, {name: E2, tool_set: Etch}]"));
    Enter("E1", "4300");
    Enter("E2", "PRD");
    ++hour_;
  }

  google::protobuf::Timestamp Now() const {
    google::protobuf::Timestamp time = Time("00:00");
    time.set_seconds(time.seconds() + (3'600 * hour_));
    return time;
  }

  void Enter(const std::string& entity, const std::string& state) {
    v1::Event& event = *batch_.add_events() = StateEvent("00:00", entity, state);
    *event.mutable_time() = Now();
  }

  // An hour of work, with a reading at its end.
  void Work(double drift) {
    Enter("E1", "PRD");
    ++hour_;
    v1::Reading& reading = *batch_.add_readings();
    reading.set_entity("E1");
    *reading.mutable_time() = Now();
    (*reading.mutable_sensors())["particles"] = 10.1 + drift;
    (*reading.mutable_sensors())["pressure"] = 40.1;
  }

  // Steady, then drifting for 20 hours, and then it fails.
  void LiveAndFail(int steady_hours) {
    for (int i = 0; i < steady_hours; ++i) Work(0);
    for (int i = 1; i <= 20; ++i) Work(0.03 * i);
    Enter("E1", "5300");
    ++hour_;
  }

  void Flush() {
    daemon_.SetNow(Now());
    EXPECT_THAT(daemon_.SendBatch(std::exchange(batch_, {})).refusals(), IsEmpty());
  }

  void ApplyProgram(int breakdown_cost = 10, const std::string& notice = "0s") {
    Flush();
    Require(daemon_.Apply(absl::StrCat(R"(
pm_programs:
  name: etchers
  entities: E1
  release: availability
  notice: )",
                                       notice, R"(
  health:
    method: chain
    window: 1
    pm_cost: 1
    limits: [{sensor: particles, target: 10, half_width: 1}, {sensor: pressure, target: 40, half_width: 1}]
    breakdown_cost: )",
                                       breakdown_cost)));
  }

  // Waits for the daemon to fit that version by itself.
  v1::HealthModel AwaitModel(int version) {
    while (true) {
      const auto jobs = Require(daemon_.Ask<v1::ListJobsResponse, v1::ListJobsRequest>());
      if (jobs.jobs_size() < version) continue;
      EXPECT_EQ(jobs.jobs(0).creator(), "scheduler");
      return daemon_.Await(jobs.jobs(0).id()).result().fit();
    }
  }

  void LearnToForesee() {
    for (int life = 0; life < 10; ++life) LiveAndFail(80 + (15 * life));
    ApplyProgram();
    ASSERT_TRUE(AwaitModel(1).usable());
    for (int i = 0; i < 120; ++i) Work(0);
  }

  v1::ListRecommendationsResponse List(const std::string& request = "{}") {
    Flush();
    return Require(
        daemon_.Ask<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>(request));
  }

  v1::GetPrognosisResponse Prognosis(int64_t horizon_hours = 0) {
    Flush();
    return Require(daemon_.Ask<v1::GetPrognosisResponse, v1::GetPrognosisRequest>(
        absl::StrCat("{entity: e1, horizon_hours: ", horizon_hours, "}")));
  }

  TestDaemon daemon_;
  v1::Batch batch_;
  int64_t hour_ = 0;
};

TEST_F(WearTest, DriftingReadingsLeadToAHeldAReleasedAndACompletedPm) {
  LearnToForesee();
  EXPECT_THAT(List().recommendations(), IsEmpty());
  const v1::GetPrognosisResponse healthy = Prognosis();
  EXPECT_EQ(healthy.health().age_hours(), 120);
  EXPECT_GT(healthy.prognosis().best_wait_periods(), 1);

  Enter("E2", "UDT");
  for (int i = 1; List().recommendations().empty(); ++i) {
    ASSERT_LT(i, 20) << "it would have failed by now";
    Work(0.03 * i);
  }
  const v1::Recommendation held = List().recommendations(0);
  EXPECT_EQ(held.state(), v1::Recommendation::STATE_HELD);
  EXPECT_THAT(
      held.reason(),
      testing::MatchesRegex("health [0-9]+ is under the boundary of [0-9]+ at age 1[23][0-9] h, "
                            "owing to particles; held while E2 is down; due by .*"));
  const int64_t window_hours = (held.latest().seconds() - held.earliest().seconds()) / 3'600;
  EXPECT_LT(Prognosis(window_hours).prognosis().failure_probability(), 0.25);
  EXPECT_GE(Prognosis(window_hours + 1).prognosis().failure_probability(), 0.25);
  const v1::GetPrognosisResponse worn = Prognosis();
  EXPECT_EQ(worn.prognosis().best_wait_periods(), 1);
  EXPECT_LT(worn.health().score(), worn.prognosis().boundary());
  EXPECT_GT(worn.prognosis().failure_probability(), 0.9);

  daemon_.Restart();
  Enter("E2", "PRD");
  const v1::ListRecommendationsResponse released = List();
  ASSERT_EQ(released.recommendations_size(), 1);
  EXPECT_EQ(released.recommendations(0).id(), held.id());
  EXPECT_EQ(released.recommendations(0).state(), v1::Recommendation::STATE_RELEASED);

  Enter("E1", "4300");
  ++hour_;
  Enter("E1", "PRD");
  EXPECT_THAT(List().recommendations(), IsEmpty()) << "readings from before the PM do not count";
  EXPECT_EQ(List("closed: true").recommendations(0).state(), v1::Recommendation::STATE_DONE);
  EXPECT_EQ(Prognosis().health().age_hours(), 0);
  EXPECT_THAT(daemon_.Differences(), IsEmpty());
}

TEST_F(WearTest, APmIsUpcomingOnceItsBestTimeIsWithinTheNoticeAndIsWithdrawnAfterARecovery) {
  LearnToForesee();
  Work(0.3);
  ASSERT_THAT(List().recommendations(), IsEmpty());
  const int64_t wait = Prognosis().prognosis().best_wait_periods() - 1;
  ApplyProgram(10, absl::StrCat(wait + 1, "h"));
  const v1::Recommendation upcoming = List().recommendations(0);
  EXPECT_EQ(upcoming.state(), v1::Recommendation::STATE_UPCOMING);
  EXPECT_NEAR(upcoming.earliest().seconds() - Now().seconds(), 3'600 * wait, 36 * wait);
  Work(0.55);
  EXPECT_EQ(List().recommendations(0).id(), upcoming.id());
  EXPECT_TRUE(List().recommendations(0).may_start());
  Work(0);
  EXPECT_THAT(List("closed: true").recommendations(0).reason(), HasSubstr("has recovered"));
}

TEST_F(WearTest, AStaleScoreIsFlaggedAndRaisesNothing) {
  LearnToForesee();
  Work(0.55);
  hour_ += 7;
  const v1::ListRecommendationsResponse list = List();
  EXPECT_THAT(list.recommendations(), IsEmpty());
  EXPECT_EQ(list.warnings(0).kind(), v1::Warning::KIND_STALE_READINGS);
  EXPECT_TRUE(Prognosis().health().stale());
  EXPECT_FALSE(Prognosis().has_prognosis());
  Work(0.55);
  EXPECT_EQ(List().recommendations_size(), 1);
}

TEST_F(WearTest, AfterADismissalHealthMustFallFurther) {
  LearnToForesee();
  Work(0.5);
  Require(
      daemon_.Ask<v1::DismissRecommendationResponse, v1::DismissRecommendationRequest>(absl::StrCat(
          "{planner: me, grounds: a bad gauge, id: ", List().recommendations(0).id(), "}")));
  Work(0.55);
  EXPECT_THAT(List().recommendations(), IsEmpty());
  Work(2);
  EXPECT_EQ(List().recommendations_size(), 1);
}

TEST_F(WearTest, TheModelIsRefittedAsLivesAccumulateAndSettingsChange) {
  for (int life = 0; life < 6; ++life) LiveAndFail(80 + (15 * life));
  ApplyProgram();
  EXPECT_EQ(AwaitModel(1).failures(), 6);
  LiveAndFail(90);
  Work(0);
  Flush();
  EXPECT_EQ(AwaitModel(2).failures(), 7);
  ApplyProgram(20);
  EXPECT_EQ(AwaitModel(3).version(), 3);
  const auto first = Require(
      daemon_.Ask<v1::GetModelResponse, v1::GetModelRequest>("{program: etchers, version: 1}"));
  EXPECT_EQ(first.model().failures(), 6);
  EXPECT_FALSE(first.model().usable());
}

TEST_F(WearTest, TooFewFailuresGiveNoModelAndSaySoButLimitsStillRaiseAPm) {
  LiveAndFail(50);
  Work(5);
  ApplyProgram();
  const v1::HealthModel model =
      Require(daemon_.Run(FromYaml<v1::Work>("fit: {program: etchers}"))).result().fit();
  EXPECT_FALSE(model.usable());
  EXPECT_THAT(model.notes(), Contains(HasSubstr("too few failures")));
  EXPECT_THAT(List().recommendations(0).reason(),
              HasSubstr("particles beyond its limits at 5.1 half-widths"));
  EXPECT_EQ(List().warnings(0).kind(), v1::Warning::KIND_NO_MODEL);
  EXPECT_THAT(Prognosis().health().notes(), Contains(HasSubstr("only PM intervals apply")));
}

TEST_F(WearTest, TrackedLivesCanBeBacktestedAndThoseWithNoScoreAreLeftOut) {
  for (int life = 0; life < 9; ++life) LiveAndFail(10);
  batch_.clear_readings();
  for (int life = 0; life < 12; ++life) LiveAndFail(80 + (50 * (life % 4)));
  ApplyProgram();
  const v1::BacktestResult result =
      Require(daemon_.Run(FromYaml<v1::Work>("backtest: {program: etchers}"))).result().backtest();
  EXPECT_DOUBLE_EQ(result.policies(2).cost_per_period(), 10.0 / 175);
  EXPECT_DOUBLE_EQ(result.policies(1).cost_per_period(), 1.0 / 99);
  EXPECT_EQ(result.policies(0).failures(), 0);
  EXPECT_LT(result.policies(0).cost_per_period(), 1.0 / 155);
}

TEST(ReadingsTest, BadOnesAreRefusedByIndexAndThoseOfOneInstantAreMerged) {
  const TestDaemon daemon;
  Require(
      daemon.Apply(R"(pm_programs: {name: p, entities: R, health: {pm_cost: 1, breakdown_cost: 2,
      limits: [{sensor: a, target: 0, half_width: 1}, {sensor: b, target: 0, half_width: 1}]}})"));
  auto batch = FromYaml<v1::Batch>(R"(
source: host
sequence: 1
events: {entity: R, time: 2024-03-04T00:00Z, state: PRD}
readings:
  - {entity: R, time: 2024-03-04T01:00Z, sensors: {a: 9, b: 0.5}}
  - {entity: R, time: 2024-03-04T01:00Z, sensors: {a: 0.25}}
  - {entity: R, time: 2024-03-04T02:00Z}
  - {entity: R, time: 2024-03-04T02:00Z, score: 101}
  - {entity: R, time: 2124-03-04T02:00Z, score: 1}
  - {entity: S, time: 2024-03-04T02:00Z, score: 42})");
  (*batch.mutable_readings(1)->mutable_sensors())["b"] = std::nan("");
  (*batch.mutable_readings(2)->mutable_sensors())["a"] = HUGE_VAL;
  const v1::Ack ack = daemon.SendBatch(batch);
  EXPECT_EQ(ack.stored(), 4);
  ASSERT_EQ(ack.refusals_size(), 3);
  EXPECT_EQ(ack.refusals(0).index(), 3);
  EXPECT_THAT(ack.refusals(0).reason(), HasSubstr("no finite value"));
  EXPECT_EQ(ack.refusals(2).code(), v1::Refusal::CODE_FUTURE_TIME);
  EXPECT_TRUE(daemon.SendBatch(batch).duplicate());

  const auto list = Require(daemon.Ask<v1::ListHealthResponse, v1::ListHealthRequest>());
  EXPECT_EQ(list.healths(0).sensors(0).value(), 0.5);
  EXPECT_EQ(list.healths(0).sensors(1).value(), 0.25);
  EXPECT_EQ(list.healths(1).score(), 42);
  EXPECT_THAT(daemon.Differences(), IsEmpty());
}

}  // namespace
}  // namespace fabtrack::test
