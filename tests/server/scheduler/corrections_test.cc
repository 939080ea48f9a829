// How advice, scores, limits and models follow corrections, through the API.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "proto/support/timestamp.h"
#include "tests/support/daemon/test_daemon.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class CorrectedAdviceTest : public testing::Test {
 protected:
  // Two etchers and a cluster tool, all productive from 00:00. The clock then stands at 09:00.
  void Begin(const std::string& program) {
    daemon_.SetNow(Time("00:00"));
    Require(daemon_.Apply(absl::StrCat(R"(
tools:
  - {name: E1, tool_set: Etch}
  - {name: E2, tool_set: Etch}
  - {name: CT, tool_set: CVD, modules: [{name: A}, {name: B}]}
pm_programs: {name: p, )",
                                       program, "}")));
    for (const char* name : {"E1", "E2", "CT/A", "CT/B"}) Send("00:00", name, "PRD");
    daemon_.SetNow(Time("09:00"));
  }

  int64_t Send(const std::string& time, const std::string& entity, const std::string& state) {
    return daemon_.Send({StateEvent(time, entity, state)}).revision();
  }

  // A PM of half an hour. Returns the revision of its batch.
  int64_t SendPm(int hour, const std::string& entity) {
    v1::Event start = StateEvent(absl::StrFormat("%02d:00", hour), entity, "4300");
    start.set_pm_class("clean");
    return daemon_.Send({start, StateEvent(absl::StrFormat("%02d:30", hour), entity, "PRD")})
        .revision();
  }

  // Each of the corrections returns its id.
  template <class Response, class Request>
  int64_t Correct(const std::string& fields) {
    return Require(daemon_.Ask<Response, Request>("{author: me, grounds: a slip, " + fields + "}"))
        .correction()
        .id();
  }
  int64_t Retract(int64_t revision) {
    return Correct<v1::RetractResponse, v1::RetractRequest>(
        absl::StrFormat("selection: {revisions: {first: %d, last: %d}}", revision, revision));
  }
  int64_t Rename(const std::string& entity, const std::string& name) {
    return Correct<v1::RenameEntityResponse, v1::RenameEntityRequest>(
        absl::StrCat("entity: ", entity, ", new_name: ", name));
  }
  int64_t Merge(const std::string& stray, const std::string& into) {
    return Correct<v1::MergeEntityResponse, v1::MergeEntityRequest>(
        absl::StrCat("entity: ", stray, ", into: ", into));
  }
  int64_t Remove(const std::string& entity) {
    return Correct<v1::RemoveEntityResponse, v1::RemoveEntityRequest>("entity: " + entity);
  }
  int64_t Retire(const std::string& entity, const std::string& time) {
    return Correct<v1::RetireEntityResponse, v1::RetireEntityRequest>(
        absl::StrCat("entity: ", entity, ", time: 2024-03-04T", time, "Z"));
  }
  void Revoke(int64_t id) {
    Correct<v1::RevokeCorrectionResponse, v1::RevokeCorrectionRequest>(absl::StrCat("id: ", id));
  }

  v1::ListRecommendationsResponse List(const std::string& request = "{}") {
    return Require(
        daemon_.Ask<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>(request));
  }

  // Such as "E1 HELD 08:00", with the time at which it is due.
  std::vector<std::string> Advice(const std::string& request = "{}") {
    std::vector<std::string> advice;
    const v1::ListRecommendationsResponse list = List(request);
    for (const v1::Recommendation& each : list.recommendations()) {
      advice.push_back(absl::StrCat(
          each.entity(), " ", v1::Recommendation::State_Name(each.state()).substr(6),
          absl::FormatTime(" %H:%M", ToAbslTime(each.earliest()), absl::UTCTimeZone())));
    }
    return advice;
  }

  std::string DecisionOn(const std::string& entity) {
    return absl::StrCat("{planner: nights, grounds: agreed, id: ",
                        List("entities: " + entity).recommendations(0).id(), "}");
  }
  void Accept(const std::string& entity) {
    Require(daemon_.Ask<v1::AcceptRecommendationResponse, v1::AcceptRecommendationRequest>(
        DecisionOn(entity)));
  }
  void Dismiss(const std::string& entity) {
    Require(daemon_.Ask<v1::DismissRecommendationResponse, v1::DismissRecommendationRequest>(
        DecisionOn(entity)));
  }

  static std::string Clean(const std::string& members) {
    return members + ", pm_classes: {name: clean, calendar_time: 8h, grace: 4h}";
  }

  TestDaemon daemon_;
};

TEST_F(CorrectedAdviceTest, APmThatARetractedEventClosedComesBackWithItsDecision) {
  Begin(Clean("entities: E1"));
  Accept("E1");
  const int64_t pm = SendPm(8, "E1");
  EXPECT_THAT(Advice(), IsEmpty());
  const int64_t retraction = Retract(pm);
  EXPECT_THAT(Advice(), ElementsAre("E1 ACCEPTED 08:00"));
  Revoke(retraction);
  EXPECT_THAT(Advice(), IsEmpty());
  daemon_.SetNow(Time("16:00"));
  EXPECT_THAT(Advice(), ElementsAre("E1 RELEASED 16:00"));
}

TEST_F(CorrectedAdviceTest, APmThatOnlyRetractedCyclesRaisedIsWithdrawn) {
  Begin("entities: E1, notice: 1d, pm_classes: {name: kit, cycles: 1000}");
  daemon_.Send({CycleEvent("01:00", "E1", 100)});
  const int64_t wrong = daemon_.Send({CycleEvent("02:00", "E1", 900)}).revision();
  Accept("E1");
  EXPECT_THAT(Advice(), ElementsAre("E1 ACCEPTED 02:00"));
  Retract(wrong);
  EXPECT_THAT(Advice(), IsEmpty()) << "at 100 cycles in 9 hours it is due in 81";
  EXPECT_THAT(List("closed: true").recommendations(0).reason(), HasSubstr("corrected data"));
  daemon_.Send({CycleEvent("08:00", "E1", 900)});
  EXPECT_THAT(Advice(), ElementsAre("E1 RELEASED 08:00")) << "the old acceptance is not for this";
}

TEST_F(CorrectedAdviceTest, AForecastIsMadeAnewHoweverLittleItMoves) {
  Begin("entities: E1, pm_classes: {name: kit, cycles: 1000}");
  daemon_.Send({CycleEvent("01:00", "E1", 600)});
  const int64_t wrong = daemon_.Send({CycleEvent("02:00", "E1", 25)}).revision();
  daemon_.Restart();
  ASSERT_THAT(Advice(), ElementsAre(HasSubstr("UPCOMING")));
  Retract(wrong);
  EXPECT_THAT(Advice(), ElementsAre("E1 UPCOMING 15:00"));
}

TEST_F(CorrectedAdviceTest, AReplacementMovesThePmDateOnlyOnceItIsFinished) {
  Begin(Clean("entities: E1"));
  const auto send = [&](int64_t import_id, const char* start, const char* end) {
    v1::Batch batch;
    batch.set_import_id(import_id);
    *batch.add_events() = StateEvent(start, "E1", "4300");
    batch.mutable_events(0)->set_pm_class("clean");
    *batch.add_events() = StateEvent(end, "E1", "PRD");
    daemon_.SendBatch(batch);
  };
  const auto finish = [&](int64_t id) {
    Require(
        daemon_.Ask<v1::FinishImportResponse, v1::FinishImportRequest>(absl::StrCat("id: ", id)));
  };
  const int64_t first =
      Require(daemon_.Ask<v1::StartImportResponse, v1::StartImportRequest>()).id();
  send(first, "03:00", "03:30");
  finish(first);
  const int64_t second =
      Require(daemon_.Ask<v1::StartReplacementResponse, v1::StartReplacementRequest>(
                  absl::StrCat("{author: me, grounds: the zone, replaced_import_id: ", first, "}")))
          .id();
  send(second, "02:00", "02:30");
  EXPECT_THAT(Advice(), ElementsAre("E1 UPCOMING 11:00"));
  finish(second);
  EXPECT_THAT(Advice(), ElementsAre("E1 UPCOMING 10:00"));
}

TEST_F(CorrectedAdviceTest, ARecommendationAndItsDecisionsFollowARenameAndItsRevocation) {
  Begin(Clean("entities: E1"));
  Accept("E1");
  const int64_t id = List().recommendations(0).id();
  const int64_t rename = Rename("E1", "ETCH-1");
  EXPECT_THAT(Advice("entities: E1"), ElementsAre("ETCH-1 ACCEPTED 08:00"));
  EXPECT_EQ(List("entities: ETCH-1").recommendations(0).id(), id);
  EXPECT_THAT(List().warnings(), IsEmpty());

  Dismiss("ETCH-1");
  daemon_.SetNow(Time("17:00"));
  Accept("ETCH-1");
  daemon_.Restart();
  EXPECT_THAT(Advice(), ElementsAre("ETCH-1 ACCEPTED 17:00"));
  Revoke(rename);
  EXPECT_THAT(Advice(), ElementsAre("E1 ACCEPTED 17:00"));
  EXPECT_THAT(Advice("closed: true"), ElementsAre("E1 DISMISSED 08:00"));
}

TEST_F(CorrectedAdviceTest, AProgramFollowsARenamedModule) {
  Begin(Clean("tool_set: CVD, modules: A"));
  Accept("CT/A");
  Rename("CT/A", "CT/Left");
  Rename("CT", "CVD-1");
  EXPECT_THAT(Advice("entities: CT"), ElementsAre("CVD-1/Left ACCEPTED 08:00"));
}

TEST_F(CorrectedAdviceTest, TwoProgramsMayNotNameOneEntityByItsTwoNames) {
  Begin(Clean("entities: E1"));
  Rename("E1", "ETCH-1");
  EXPECT_THAT(std::string(daemon_.Apply("pm_programs: {name: q, " + Clean("entities: ETCH-1") + "}")
                              .status()
                              .message()),
              HasSubstr("is in program \"p\" too"));
}

TEST_F(CorrectedAdviceTest, AWatchOnTheOldNameHearsOfTheNewOne) {
  Begin(Clean("entities: E1"));
  const int64_t revision = List().revision();
  Rename("E1", "ETCH-1");
  List();
  const auto stream = Require(daemon_.client().OpenStream<v1::WatchRecommendationsRequest>());
  stream->Write(FromYaml<v1::WatchRecommendationsRequest>(
      absl::StrCat("{entities: E1, after_revision: ", revision, "}")));
  v1::WatchRecommendationsResponse response;
  ASSERT_TRUE(stream->Read(response));
  ASSERT_EQ(response.recommendations_size(), 1);
  EXPECT_EQ(response.recommendations(0).entity(), "ETCH-1");
}

TEST_F(CorrectedAdviceTest, APmSentUnderAStrayNameCountsOnceItIsMerged) {
  Begin(Clean("entities: E1"));
  SendPm(2, "E11");
  EXPECT_THAT(Advice(), ElementsAre("E1 RELEASED 08:00"));
  const int64_t merge = Merge("E11", "E1");
  EXPECT_THAT(Advice(), ElementsAre("E1 UPCOMING 10:00"));
  Revoke(merge);
  EXPECT_THAT(Advice(), ElementsAre("E1 RELEASED 08:00"));
}

TEST_F(CorrectedAdviceTest, OfTwoMergedRecommendationsTheDecidedOneStays) {
  Begin(Clean("entities: [E1, E11]"));
  Send("00:00", "E11", "PRD");
  Accept("E11");
  const int64_t merge = Merge("E11", "E1");
  EXPECT_THAT(Advice(), ElementsAre("E1 ACCEPTED 08:00"));
  Revoke(merge);
  EXPECT_THAT(Advice(), testing::UnorderedElementsAre("E1 RELEASED 08:00", "E11 ACCEPTED 08:00"));
}

TEST_F(CorrectedAdviceTest, AStraysDismissalCountsOnlyWhileItIsMerged) {
  Begin(Clean("entities: [E1, E11]"));
  Send("00:00", "E11", "PRD");
  Dismiss("E11");
  const int64_t merge = Merge("E11", "E1");
  EXPECT_THAT(Advice(), IsEmpty());
  daemon_.SetNow(Time("14:00"));
  EXPECT_THAT(Advice(), ElementsAre("E1 UPCOMING 17:00"));
  Revoke(merge);
  EXPECT_THAT(Advice(), ElementsAre("E1 RELEASED 08:00", "E11 UPCOMING 17:00"));
}

TEST_F(CorrectedAdviceTest, ARemovedEntityIsInNoList) {
  Begin(Clean("entities: [E1, JUNK]"));
  Send("00:00", "JUNK", "PRD");
  daemon_.SendBatch(
      FromYaml<v1::Batch>("readings: {entity: JUNK, time: 2024-03-04T01:00Z, score: 50}"));
  Accept("JUNK");
  const int64_t removal = Remove("JUNK");
  EXPECT_THAT(Advice(), ElementsAre("E1 RELEASED 08:00"));
  EXPECT_THAT(Advice("closed: true"), IsEmpty());
  EXPECT_THAT(Require(daemon_.Ask<v1::ListHealthResponse, v1::ListHealthRequest>()).healths(),
              IsEmpty());
  Revoke(removal);
  EXPECT_THAT(Advice("entities: JUNK"), ElementsAre("JUNK ACCEPTED 08:00"));
}

TEST_F(CorrectedAdviceTest, ARetiredToolHasNoPmAndHoldsNobodyBackFromThenOn) {
  Begin(Clean("tool_set: Etch, release: availability"));
  daemon_.SetNow(Time("07:00"));
  Send("07:00", "E1", "UDT");
  daemon_.SetNow(Time("09:00"));
  Retire("E1", "10:00");
  EXPECT_THAT(Advice(), ElementsAre("E1 RELEASED 08:00", "E2 HELD 08:00"));
  daemon_.SetNow(Time("10:00"));
  EXPECT_THAT(Advice(), ElementsAre("E2 RELEASED 08:00"));
  EXPECT_THAT(List("closed: true").recommendations(0).reason(), HasSubstr("retired"));
}

TEST_F(CorrectedAdviceTest, NoPmIsListedThatWouldComeDueAfterTheRetirement) {
  Begin(Clean("entities: E1"));
  SendPm(3, "E1");
  ASSERT_THAT(Advice(), ElementsAre("E1 UPCOMING 11:00"));
  const int64_t retirement = Retire("E1", "10:00");
  EXPECT_THAT(Advice(), IsEmpty());
  Revoke(retirement);
  EXPECT_THAT(Advice(), ElementsAre("E1 UPCOMING 11:00"));
}

class CorrectedLimitsTest : public CorrectedAdviceTest {
 protected:
  CorrectedLimitsTest() {
    Begin("entities: E1, stale_after: 1d, health: {pm_cost: 1, breakdown_cost: 9}");
  }

  // Twelve readings within the hour, which lie 1 either side of `mean`.
  int64_t SendReadings(int hour, double mean, const std::string& entity = "E1") {
    v1::Batch batch;
    for (int i = 0; i < 12; ++i) {
      v1::Reading& reading = *batch.add_readings();
      reading.set_entity(entity);
      *reading.mutable_time() = Time(absl::StrFormat("%02d:%02d", hour, i));
      (*reading.mutable_sensors())["flow"] = mean + (i % 2 == 0 ? 1 : -1);
    }
    return daemon_.SendBatch(batch).revision();
  }

  void Learn(const std::string& entity = "E1", const std::string& from = "00:00") {
    Require(daemon_.Ask<v1::LearnLimitsResponse, v1::LearnLimitsRequest>(
        absl::StrCat("{entities: ", entity, ", period: {from: 2024-03-04T", from, "Z}}")));
  }

  v1::Health Health(const std::string& entity = "E1") {
    return Require(
               daemon_.Ask<v1::ListHealthResponse, v1::ListHealthRequest>("entities: " + entity))
        .healths(0);
  }

  // The scheduler's cache and a request that starts from nothing must agree on it.
  double Target(const std::string& entity = "E1") {
    const v1::Health cached = Health(entity);
    const v1::Health fresh =
        Require(daemon_.Ask<v1::GetPrognosisResponse, v1::GetPrognosisRequest>("entity: " + entity))
            .health();
    EXPECT_EQ(fresh.score(), cached.score());
    return cached.sensors().empty() ? 0 : std::round(cached.sensors(0).target() * 1e6) / 1e6;
  }

  bool WarnsOfLimits() {
    return std::ranges::any_of(List().warnings(), [](const v1::Warning& warning) {
      return warning.kind() == v1::Warning::KIND_OUTDATED_LIMITS;
    });
  }
};

TEST_F(CorrectedLimitsTest, LimitsAreLearnedAgainFromWhatIsLeftOfTheirBaseline) {
  SendReadings(1, 10);
  const int64_t wrong = SendReadings(2, 30);
  Learn();
  SendReadings(3, 50);
  EXPECT_EQ(Target(), 20);
  const int64_t retraction = Retract(wrong);
  EXPECT_EQ(Target(), 10) << "what arrived after the learning was never in the baseline";
  EXPECT_FALSE(WarnsOfLimits());
  Revoke(retraction);
  EXPECT_EQ(Target(), 20);
}

TEST_F(CorrectedLimitsTest, WithTheirWholeBaselineRetractedEarlierLimitsOrNoneApply) {
  const int64_t first = SendReadings(1, 10);
  Learn();
  const int64_t second = SendReadings(2, 30);
  Learn("E1", "02:00");
  SendReadings(3, 50);
  EXPECT_EQ(Target(), 30);
  Retract(second);
  EXPECT_EQ(Target(), 10);
  EXPECT_TRUE(WarnsOfLimits());
  Retract(first);
  EXPECT_FALSE(Health().has_score());
  EXPECT_THAT(Health().notes(), Contains(HasSubstr("health learn")));
  Learn();
  EXPECT_EQ(Target(), 50);
  EXPECT_FALSE(WarnsOfLimits());
}

TEST_F(CorrectedLimitsTest, LimitsWithNoKnownBaselineStayWithAWarning) {
  SendReadings(1, 10);
  const int64_t wrong = SendReadings(2, 30);
  Require(daemon_.Ask<v1::SetLearnedLimitsResponse, v1::SetLearnedLimitsRequest>(
      "learned: {entity: E1, limits: {sensor: flow, target: 20, half_width: 60}}"));
  Rename("E1", "ETCH-1");
  EXPECT_FALSE(WarnsOfLimits());
  Retract(wrong);
  EXPECT_EQ(Target(), 20);
  EXPECT_TRUE(WarnsOfLimits());
}

TEST_F(CorrectedLimitsTest, LimitsFollowARenameAndItsRevocation) {
  SendReadings(1, 10);
  Learn();
  const int64_t rename = Rename("E1", "ETCH-1");
  EXPECT_EQ(Target("ETCH-1"), 10);
  EXPECT_EQ(Health("E1").entity(), "ETCH-1");
  SendReadings(2, 30);
  Learn("ETCH-1");
  Revoke(rename);
  EXPECT_EQ(Target(), 20);
}

TEST_F(CorrectedLimitsTest, AMergeBringsTheStraysLimitsUnlessTheEntityHasItsOwn) {
  SendReadings(1, 10);
  SendReadings(2, 30, "E11");
  Learn("E11", "02:00");
  const int64_t merge = Merge("E11", "E1");
  EXPECT_EQ(Target(), 30);
  Revoke(merge);
  Learn();
  Learn("E11", "02:00");
  Merge("E11", "E1");
  EXPECT_EQ(Target(), 20) << "its own baseline now has the readings of both";
}

TEST_F(CorrectedLimitsTest, AnEntityInNoProgramIsListedOnlyWhileItHasReadingsInForce) {
  const auto listed = [&] {
    return Require(daemon_.Ask<v1::ListHealthResponse, v1::ListHealthRequest>()).healths_size();
  };
  const int64_t wrong = SendReadings(1, 10, "E2");
  EXPECT_EQ(listed(), 2);
  Retract(wrong);
  EXPECT_EQ(listed(), 1);
}

TEST_F(CorrectedLimitsTest, ARetiredEntitysHealthIsShownOnlyWhenAskedFor) {
  SendReadings(1, 10);
  Retire("E1", "05:00");
  EXPECT_THAT(Require(daemon_.Ask<v1::ListHealthResponse, v1::ListHealthRequest>()).healths(),
              IsEmpty());
  EXPECT_THAT(Health().notes(), Contains("it is retired"));
}

class CorrectedModelTest : public CorrectedAdviceTest {
 protected:
  // E1 has ten lives that end in 20 hours of falling scores and a failure, and then 120 good hours.
  CorrectedModelTest() {
    daemon_.SetNow(Hour());
    Enter("4300");
    ++hour_;
    for (int life = 0; life < 10; ++life) {
      for (int i = 0; i < 80 + (15 * life); ++i) Work(98);
      for (int i = 1; i <= 20; ++i) Work(98 - (4 * i));
      Enter("5300");
      ++hour_;
      last_life_ = Flush();
    }
    for (int i = 0; i < 120; ++i) Work(98);
    Flush();
    Require(
        daemon_.Apply("pm_programs: {name: p, entities: [E1, E2], notice: 0s, "
                      "health: {pm_cost: 1, breakdown_cost: 10}}"));
  }

  google::protobuf::Timestamp Hour() const {
    return ToTimestamp(ToAbslTime(Time("00:00")) + absl::Hours(hour_));
  }

  void Enter(const std::string& state) {
    v1::Event& event = *batch_.add_events() = StateEvent("00:00", "E1", state);
    *event.mutable_time() = Hour();
  }

  void Work(double score) {
    Enter("PRD");
    ++hour_;
    v1::Reading& reading = *batch_.add_readings();
    reading.set_entity("E1");
    *reading.mutable_time() = Hour();
    reading.set_score(score);
  }

  int64_t Flush() {
    daemon_.SetNow(Hour());
    return daemon_.SendBatch(std::exchange(batch_, {})).revision();
  }

  v1::HealthModel Fit() {
    return Require(daemon_.Run(FromYaml<v1::Work>("fit: {program: p}"))).result().fit();
  }

  v1::HealthModel Model(int64_t version = 0) {
    return Require(daemon_.Ask<v1::GetModelResponse, v1::GetModelRequest>(
                       absl::StrCat("{program: p, version: ", version, "}")))
        .model();
  }

  v1::Batch batch_;
  int64_t hour_ = 0;
  int64_t last_life_ = 0;
};

TEST_F(CorrectedModelTest, AModelOfRetractedLivesIsOutOfForceAndIsFittedAgain) {
  const v1::HealthModel before = Fit();
  ASSERT_EQ(before.failures(), 10);
  Retract(last_life_);
  EXPECT_THAT(Model(before.version()).notes(), Contains(HasSubstr("corrected")));
  while (!Model().usable()) continue;
  EXPECT_EQ(Model().failures(), 9);
}

TEST_F(CorrectedModelTest, AModelIsOutOfForceOnceAnEntityThatItLearnedFromIsGone) {
  Send("00:00", "E2", "PRD");
  const int64_t version = Fit().version();
  Remove("E1");
  EXPECT_THAT(Model(version).notes(), Contains(HasSubstr("corrected")));
}

TEST_F(CorrectedModelTest, ARenameOrACorrectionElsewhereLeavesTheModelAndItsAdvice) {
  Retract(Send("00:30", "E1", "4100"));
  const int64_t version = Fit().version();
  Work(22);
  Flush();
  Accept("E1");
  Retract(Send("00:00", "OTHER", "PRD"));
  Rename("E1", "ETCH-1");
  EXPECT_THAT(Model(version).notes(), Not(Contains(HasSubstr("fitted again"))));
  EXPECT_THAT(Advice(), ElementsAre(HasSubstr("ETCH-1 ACCEPTED")));
}

TEST_F(CorrectedModelTest, APmThatARetractedReadingRaisedIsWithdrawn) {
  Fit();
  Work(22);
  const int64_t wrong = Flush();
  ASSERT_THAT(Advice(), ElementsAre(HasSubstr("E1 RELEASED")));
  Retract(wrong);
  EXPECT_THAT(Advice(), IsEmpty());
}

TEST_F(CorrectedModelTest, APmThatTheReadingsStillAskForOutlastsTheNewFit) {
  Fit();
  Work(22);
  Flush();
  Accept("E1");
  const int64_t id = List().recommendations(0).id();
  Retract(last_life_);
  EXPECT_THAT(Advice(), ElementsAre(HasSubstr("E1 ACCEPTED")));
  Fit();
  EXPECT_EQ(List().recommendations(0).id(), id);
  EXPECT_THAT(List().recommendations(0).reason(), Not(HasSubstr("to be checked")));
}

}  // namespace
}  // namespace fabtrack::test
