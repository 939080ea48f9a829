// The wear model in the daemon, on a simulated fleet that has no limits. E1 has lived its past
// lives, and the clock stands at the end of its history.

#include <gmock/gmock.h>

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "fabtrack/v1/correction.pb.h"
#include "tests/server/scheduler/worklist_fixture.h"
#include "tests/support/fleet/simulated_fleet.h"

namespace fabtrack::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

class PrognosisTest : public WorklistFixture {
 protected:
  PrognosisTest() { *batch_.add_events() = EventAt(hour_++, "E1", "4300", "kit"); }

  void AddReading(const health::Reading& reading, double hour) {
    v1::Reading& wire = *batch_.add_readings();
    wire.set_entity("E1");
    wire.set_recipe(reading.recipe);
    *wire.mutable_time() = AtHour(hour);
    wire.mutable_sensors()->insert(reading.sensors.begin(), reading.sensors.end());
  }

  // Sends what has happened, and returns its revision.
  int64_t Flush() {
    SetHour(hour_);
    const v1::Ack ack = daemon_.SendBatch(std::exchange(batch_, {}));
    EXPECT_THAT(ack.refusals(), IsEmpty());
    return ack.revision();
  }

  // Runs `present_` on to `age`, with a reading in the middle of each hour.
  int64_t WorkUntil(int age) {
    for (; age_ < age; ++age_) AddReading(present_.readings[age_], hour_++ + 0.5);
    return Flush();
  }

  void Apply(const std::string& keys) {
    Require(daemon_.Apply(absl::StrCat(
        "pm_programs: {name: p, entities: E1, notice: 0s, pm_classes: {name: kit, renews: true, "
        "calendar_time: ",
        hour_of_kit_, "h}, health: {pm_cost: 1, breakdown_cost: 10, ", keys, "}}")));
  }

  v1::HealthModel Fit() {
    return Require(daemon_.Run(FromYaml<v1::Work>("fit: {program: p}"))).result().fit();
  }

  // Gives E1 thirty failed lives and a fitted model. Its next life is 100 hours long, and the kit
  // is due 80 hours into it.
  v1::HealthModel Learn(const FleetDesign& design = {}, const std::string& keys = "") {
    for (const wear::Life& life : SimulateLives(design, 30, 1)) {
      *batch_.add_events() = EventAt(hour_, "E1", "PRD");
      for (const health::Reading& reading : life.readings) AddReading(reading, hour_++ + 0.5);
      *batch_.add_events() = EventAt(hour_++, "E1", "5300");
    }
    *batch_.add_events() = EventAt(hour_, "E1", "PRD");
    hour_of_kit_ = static_cast<int>(hour_) + 80;
    Flush();
    Apply(keys);
    // The daemon fits by itself once 5 lives have ended.
    const auto ask = [&] {
      return daemon_.Ask<v1::GetModelResponse, v1::GetModelRequest>("program: p");
    };
    while (!ask().ok()) continue;
    return Require(ask()).model();
  }

  v1::GetPrognosisResponse Outlook(const std::string& more = "") {
    return Require(daemon_.Ask<v1::GetPrognosisResponse, v1::GetPrognosisRequest>(
        absl::StrCat("{entity: E1, ", more, "}")));
  }

  // As the scheduler's cache has it.
  v1::Health Listed() {
    return Require(daemon_.Ask<v1::ListHealthResponse, v1::ListHealthRequest>()).healths(0);
  }

  std::optional<v1::Recommendation> HealthPm() {
    const v1::ListRecommendationsResponse list = List();
    for (const v1::Recommendation& each : list.recommendations()) {
      if (absl::StartsWith(each.reason(), "health")) return each;
    }
    return std::nullopt;
  }

  int AgeOfFirstHealthPm() {
    while (age_ < 99 && !HealthPm()) WorkUntil(age_ + 1);
    return age_;
  }

  wear::Life present_ = SimulateLives({.life_spread = 0}, 1, 2)[0];
  v1::Batch batch_;
  double hour_ = 0;
  int hour_of_kit_ = 0;
  int age_ = 0;
};

TEST_F(PrognosisTest, TheDaemonChoosesTheWearModelAndRaisesAPmJustBeforeTheFailure) {
  const v1::HealthModel model = Learn();
  EXPECT_TRUE(model.usable());
  EXPECT_EQ(model.method(), v1::HEALTH_METHOD_WEAR);
  EXPECT_THAT(model.reason(), HasSubstr("less than the best fixed age"));
  EXPECT_EQ(model.failures(), 30);

  WorkUntil(70);
  const v1::GetPrognosisResponse outlook = Outlook();
  const v1::Prognosis& prognosis = outlook.prognosis();
  EXPECT_THAT(outlook.health().notes(), IsEmpty());
  EXPECT_LT(prognosis.remaining_life_low_hours(), 30);
  EXPECT_GT(prognosis.remaining_life_high_hours(), 30);
  EXPECT_LT(prognosis.remaining_life_high_hours(), 100);
  EXPECT_EQ(prognosis.drivers(0).sensor(), "s00");
  EXPECT_NEAR(prognosis.drivers(0).at_failure(), 106, 1);
  EXPECT_EQ(prognosis.risk_before_next_pm().pm_class(), "kit");
  EXPECT_NEAR(prognosis.risk_before_next_pm().productive_hours(), 10, 0.3);
  EXPECT_LT(prognosis.risk_before_next_pm().failure_probability(), 0.05);
  const std::string before = absl::FormatTime("before: %Y-%m-%dT%H:%M:%SZ",
                                              ToAbslTime(AtHour(hour_ + 150)), absl::UTCTimeZone());
  EXPECT_GT(Outlook(before).prognosis().risk_before().failure_probability(), 0.95);

  EXPECT_THAT(AgeOfFirstHealthPm(), testing::AllOf(testing::Gt(80), testing::Lt(98)));
  const v1::Recommendation raised = HealthPm().value();
  EXPECT_THAT(raised.reason(), testing::ContainsRegex("wear is [0-9]+%.* h left, owing to s0"));
  EXPECT_EQ(Outlook().prognosis().best_wait_periods(), 1);

  const std::string before_restart = Outlook().prognosis().DebugString();
  daemon_.Restart();
  EXPECT_EQ(Outlook().prognosis().DebugString(), before_restart);
  EXPECT_EQ(HealthPm().value().id(), raised.id());
  EXPECT_THAT(daemon_.Differences(), IsEmpty());
}

TEST_F(PrognosisTest, ALeadTimeRaisesThePmThatMuchBeforeTheFailure) {
  Learn({}, "lead_time: 15h");
  WorkUntil(40);
  EXPECT_THAT(AgeOfFirstHealthPm(), testing::AllOf(testing::Gt(50), testing::Lt(85)));
  EXPECT_EQ(Outlook().prognosis().lead_time_hours(), 15);
}

TEST_F(PrognosisTest, ReadingsInAnyOrderAndLateEventsGiveWhatAFreshLookGives) {
  Learn();
  const double start = hour_;
  const auto expect_same = [&] {
    Flush();
    EXPECT_EQ(Listed().DebugString(), Outlook().health().DebugString()) << "at age " << age_;
  };
  while (age_ < 60) {
    WorkUntil(age_ + 3);
    expect_same();
  }
  health::Reading worn = present_.readings[98];
  worn.sensors[0].second += 10;
  for (const double hour : {hour_ - 0.2, hour_ - 0.1, hour_ - 1.2, hour_ - 5.2}) {
    const double before = Listed().remaining_life_high_hours();
    AddReading(worn, hour);
    expect_same();
    EXPECT_LE(Listed().remaining_life_high_hours(), before);
  }
  *batch_.add_events() = EventAt(start + 10, "E1", "SBY");
  *batch_.add_events() = EventAt(start + 17.3, "E1", "PRD");
  expect_same();
  hour_ += 2;
  expect_same();
}

TEST_F(PrognosisTest, AReadingCountsBeforeItsPeriodIsOver) {
  Learn();
  WorkUntil(70);
  const double before = Listed().remaining_life_median_hours();
  hour_ += 0.1;
  AddReading(present_.readings[98], hour_);
  Flush();
  EXPECT_LT(Listed().remaining_life_median_hours(), before - 5);
}

TEST_F(PrognosisTest, ADismissedPmReturnsOnceTheWearHasGrown) {
  Learn();
  WorkUntil(75);
  const int raised = AgeOfFirstHealthPm();
  Dismiss(HealthPm().value().id());
  EXPECT_FALSE(HealthPm());
  EXPECT_THAT(AgeOfFirstHealthPm(), testing::AllOf(testing::Gt(raised), testing::Lt(99)));
}

TEST_F(PrognosisTest, RetractedReadingsTakeTheirPmWithThem) {
  Learn();
  WorkUntil(55);
  const double healthy = Outlook().prognosis().wear_index();
  for (int i = 1; i <= 10; ++i) {
    for (int each = 0; each < 9; ++each)
      AddReading(present_.readings[98], hour_ - i + (0.05 * each) + 0.01);
  }
  const int64_t bad = Flush();
  ASSERT_TRUE(HealthPm());
  Require(daemon_.Ask<v1::RetractResponse, v1::RetractRequest>(
      absl::StrCat("{author: me, grounds: a test stand, selection: {revisions: {first: ", bad,
                   ", last: ", bad, "}}}")));
  EXPECT_FALSE(HealthPm());
  Fit();
  EXPECT_NEAR(Outlook().prognosis().wear_index(), healthy, 0.02);
}

TEST_F(PrognosisTest, NoiseFallsBackOnTheFixedAgeAndSaysSo) {
  const v1::HealthModel model = Learn({.gains = {0, 0, 0, 0, 0, 0}});
  EXPECT_EQ(model.method(), v1::HEALTH_METHOD_FIXED_AGE);
  EXPECT_THAT(model.reason(), HasSubstr("do not foretell"));
  EXPECT_EQ(AgeOfFirstHealthPm(), model.fixed_age_periods());
  EXPECT_THAT(List().warnings(0).message(), HasSubstr("go by the best fixed age"));
  EXPECT_EQ(Outlook().fixed_age_hours(), model.fixed_age_periods());
  EXPECT_FALSE(Outlook().has_prognosis());
  Apply("method: wear");
  EXPECT_THAT(Outlook().health().notes(), Contains(HasSubstr("the wear model is pinned, but")));
}

TEST_F(PrognosisTest, APinTakesEffectWithNoRefit) {
  const v1::HealthModel model = Learn();
  WorkUntil(static_cast<int>(model.fixed_age_periods()));
  EXPECT_FALSE(HealthPm());
  Apply("method: fixed_age");
  EXPECT_EQ(Outlook().reason(), "the program pins it");
  EXPECT_THAT(HealthPm().value().reason(), HasSubstr("best fixed age"));
}

TEST_F(PrognosisTest, ANewRecipeGoesByAgeEvenOnceItsReadingsAreStale) {
  const v1::HealthModel model = Learn();
  for (health::Reading& reading : present_.readings) reading.recipe = "new";
  WorkUntil(static_cast<int>(model.fixed_age_periods()) - 7);
  EXPECT_THAT(Outlook().health().notes(),
              Contains(HasSubstr("has not learned the recipe \"new\"")));
  EXPECT_FALSE(Outlook().has_prognosis());
  hour_ += 7;
  Flush();
  EXPECT_THAT(HealthPm().value().reason(), HasSubstr("best fixed age"));
  EXPECT_TRUE(Outlook().health().stale());
}

TEST_F(PrognosisTest, WithNoReadingInALifeThePmIsRaisedAtTheFixedAge) {
  const double fixed_age = Learn().fixed_age_periods();
  hour_ += fixed_age - 1;
  Flush();
  EXPECT_EQ(Outlook().fixed_age_hours(), fixed_age);
  EXPECT_FALSE(HealthPm());
  ++hour_;
  Flush();
  EXPECT_THAT(HealthPm().value().reason(), HasSubstr("best fixed age"));
}

TEST_F(PrognosisTest, StaleReadingsBringTheFixedAgeOnlyOnceTheEntityHasWorkedWithoutAny) {
  const double fixed_age = Learn().fixed_age_periods();
  WorkUntil(static_cast<int>(fixed_age) + 1);
  *batch_.add_events() = EventAt(hour_, "E1", "SBY");
  hour_ += 10;
  Flush();
  EXPECT_FALSE(HealthPm());
  EXPECT_FALSE(Outlook().has_fixed_age_hours());
  *batch_.add_events() = EventAt(hour_, "E1", "PRD");
  hour_ += 7;
  Flush();
  EXPECT_THAT(HealthPm().value().reason(), HasSubstr("best fixed age"));
  EXPECT_EQ(Outlook().fixed_age_hours(), fixed_age);
}

TEST_F(PrognosisTest, APmForWearIsNotWithdrawnWhenTheReadingsStop) {
  const double fixed_age = Learn().fixed_age_periods();
  std::ranges::fill(present_.readings.begin() + 25, present_.readings.end(),
                    health::Reading(present_.readings[98]));
  WorkUntil(25);
  ASSERT_LT(AgeOfFirstHealthPm() + 8, fixed_age);
  const int64_t raised = HealthPm().value().id();
  hour_ += 8;
  Flush();
  EXPECT_EQ(HealthPm().value().id(), raised);
}

TEST_F(PrognosisTest, ALeadTimeBeyondTheFixedAgeIsWarnedOf) {
  const v1::HealthModel model = Learn({}, "lead_time: 90h, method: fixed_age");
  EXPECT_THAT(model.notes(), Contains(HasSubstr("the lead time of 90 periods is no shorter")));
  EXPECT_THAT(List().warnings(0).message(), HasSubstr("the lead time of 90 periods"));
}

}  // namespace
}  // namespace fabtrack::test
