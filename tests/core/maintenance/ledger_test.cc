#include "core/maintenance/ledger.h"

#include <gmock/gmock.h>

namespace fabtrack::maintenance {
namespace {

e10::StateCode Code(const char* text) { return e10::ParseState(text).value(); }

class LedgerTest : public testing::Test {
 protected:
  void Pm(int hour, const char* pm_class) {
    ledger_.Enter(hour * kHour, Code("4300"));
    ledger_.StartPm(hour * kHour, pm_class);
  }
  void Enter(int hour, const char* state) { ledger_.Enter(hour * kHour, Code(state)); }
  double DueHour(size_t pm_class, int now) {
    ledger_.AdvanceTo(now * kHour);
    return ToHours(
        DueOf(program_.pm_classes[pm_class], ledger_.stints()[pm_class], now * kHour).time);
  }

  Program program_ = {
      .pm_classes = {
          {.name = "Weekly", .calendar_time = 168 * kHour},
          {.name = "kit", .productive_time = 100 * kHour, .cycles = 1'000, .renews = true}}};
  Ledger ledger_{program_, nullptr};
};

TEST_F(LedgerTest, ProductiveTimeIsForecastAndThenRunsOutAtItsExactInstant) {
  Enter(0, "SBY");
  Enter(30, "PRD");
  EXPECT_EQ(DueHour(1, 60), 200);  // 30 of 100 hours in 60.
  EXPECT_EQ(DueHour(1, 500), 130);
  EXPECT_EQ(DueHour(0, 500), 168);
}

TEST_F(LedgerTest, CyclesMayRunOutFirst) {
  Enter(0, "PRD");
  ledger_.CountCycles(5 * kHour, 999);
  ledger_.CountCycles(7 * kHour, 1);
  EXPECT_EQ(DueHour(1, 500), 7);
}

TEST_F(LedgerTest, APmOfSeveralClassesClosesThemAll) {
  Enter(0, "PRD");
  Pm(50, "kit; weekly;unknown");
  Enter(52, "PRD");
  EXPECT_EQ(DueHour(0, 500), 50 + 168);
  EXPECT_EQ(DueHour(1, 500), 52 + 100);
}

TEST_F(LedgerTest, AnUnnamedPmClosesTheClassDueSoonestAndOnlyOnce) {
  Enter(0, "PRD");
  Pm(50, "");
  Enter(51, "4100");
  Pm(52, "");
  Enter(60, "PRD");
  EXPECT_EQ(ledger_.stints()[1].last_pm, 50 * kHour);
  EXPECT_EQ(DueHour(0, 70), 168);
  EXPECT_EQ(ledger_.life().period.from, 60 * kHour);
  EXPECT_EQ(ledger_.life().productive, 10 * kHour);
}

TEST_F(LedgerTest, ANameThatComesLaterInTheSameDowntimeUndoesTheGuess) {
  Enter(0, "PRD");
  Pm(50, "");
  Pm(51, "WEEKLY");
  Enter(60, "PRD");
  EXPECT_EQ(DueHour(0, 500), 51 + 168);
  EXPECT_EQ(DueHour(1, 500), 110);
  EXPECT_FALSE(ledger_.life().from_renewal);
}

TEST_F(LedgerTest, AHealthAlarmMakesTheRenewingClassTheOneDueSoonest) {
  const Slots slots = {{"", {.by_health = true, .marks = {40 * kHour}}}};
  program_.health.emplace();
  ledger_ = Ledger(program_, &slots);
  Enter(0, "SBY");
  Pm(50, "");
  Enter(51, "SBY");
  Pm(90, "");
  Enter(91, "SBY");
  EXPECT_EQ(ledger_.stints()[1].last_pm, 50 * kHour);
  EXPECT_EQ(ledger_.stints()[0].last_pm, 90 * kHour);
}

TEST_F(LedgerTest, APmOfAnUnknownClassClosesNothing) {
  Enter(0, "PRD");
  Pm(50, "other");
  EXPECT_EQ(ledger_.stints()[0].last_pm, kBeginningOfTime);
  EXPECT_EQ(ledger_.stints()[1].last_pm, kBeginningOfTime);
}

TEST_F(LedgerTest, OnlyTheEquipmentsOwnFaultsAreFailures) {
  ledger_.KeepLives(4 * kHour, 100);
  int hour = 0;
  for (const auto& downtime : std::vector<std::vector<const char*>>{
           {"5100", "5300"}, {"UDT"}, {"UDT", "5700"}, {"5600"}, {"4300", "5300"}}) {
    Enter(hour, "PRD");
    hour += 10;
    for (const std::string state : downtime)
      state == "4300" ? Pm(hour++, "kit") : Enter(hour++, state.c_str());
  }
  Enter(hour, "SBY");
  std::vector<std::pair<bool, double>> lives;
  for (const Lifetime& life : ledger_.past_lives())
    lives.emplace_back(life.failed(), ToHours(life.productive));
  using testing::Pair;
  EXPECT_THAT(lives, testing::ElementsAre(Pair(true, 10), Pair(true, 10), Pair(false, 30)));
  EXPECT_THAT(ledger_.past_lives()[1].period_ends, testing::ElementsAre(16 * kHour, 20 * kHour));
  EXPECT_EQ(ledger_.whole_lives(), 2);
}

TEST_F(LedgerTest, ACopyIsRewoundWithinALifeAndAcrossARenewal) {
  ledger_.KeepPeriodEnds(4 * kHour);
  Enter(0, "PRD");
  ledger_.AdvanceTo(9 * kHour);
  Ledger earlier = ledger_;
  for (const char* state : {"SBY", "5300"}) {
    Enter(20, state);
    Enter(21, "PRD");
    ledger_.AdvanceTo(90 * kHour);
    ledger_.RewindTo(earlier);
    EXPECT_EQ(ledger_.life().productive, 9 * kHour);
    EXPECT_THAT(ledger_.life().period_ends, testing::ElementsAre(4 * kHour, 8 * kHour));
    EXPECT_EQ(earlier.life().period_ends, ledger_.life().period_ends);
  }
}

TEST_F(LedgerTest, AnUnnamedPmBeforeHalfOfAnyIntervalClosesNothing) {
  Enter(0, "PRD");
  Pm(49, "");
  Enter(50, "PRD");
  EXPECT_EQ(DueHour(0, 500), 168);
  EXPECT_EQ(DueHour(1, 500), 101);
}

TEST_F(LedgerTest, APmClosesWhatItCoversOnlyIfItLastsLongEnough) {
  program_.pm_classes[1].covers = {"weekly"};
  program_.pm_classes[1].duration = 20 * kHour;
  Enter(0, "PRD");
  Pm(10, "kit");
  Enter(11, "PRD");
  EXPECT_EQ(DueHour(0, 20), 168);
  Pm(20, "kit");
  Enter(21, "NST");
  Pm(30, "");
  Enter(31, "PRD");
  EXPECT_EQ(DueHour(0, 40), 20 + 168);
}

TEST_F(LedgerTest, APartOfAPmCoversNothing) {
  program_.pm_classes[1].covers = {"weekly"};
  program_.pm_classes[1].parts = 2;
  Enter(0, "PRD");
  Pm(10, "kit");
  Enter(11, "PRD");
  EXPECT_EQ(DueHour(0, 20), 168);
}

TEST_F(LedgerTest, ALongPmIsNotDoneByAShortOneInTheSameStop) {
  program_.pm_classes[1].duration = 20 * kHour;
  Enter(0, "PRD");
  Pm(10, "kit");
  ledger_.StartPm(11 * kHour, "weekly");
  Enter(14, "PRD");
  EXPECT_EQ(ledger_.stints()[0].last_pm, 11 * kHour);
  EXPECT_EQ(ledger_.stints()[1].last_pm, kBeginningOfTime);
  Pm(20, "kit");
  ledger_.StartPm(21 * kHour, "weekly");
  Enter(30, "PRD");
  EXPECT_EQ(ledger_.stints()[1].last_pm, 20 * kHour);
}

TEST_F(LedgerTest, ALongPmIsNotDoneByUnnamedWorkBeforeAPause) {
  program_.pm_classes[1].duration = 20 * kHour;
  Enter(0, "PRD");
  Pm(10, "");
  Enter(13, "SBY");
  Pm(30, "kit");
  Enter(31, "PRD");
  EXPECT_EQ(ledger_.stints()[1].last_pm, kBeginningOfTime);
}

TEST_F(LedgerTest, APauseThatOutlastsAnIntervalClosesNoOtherClass) {
  program_.pm_classes = {{.name = "daily", .calendar_time = kDay},
                         {.name = "annual", .calendar_time = 1'000 * kHour}};
  Enter(0, "PRD");
  Pm(960, "daily");
  Enter(961, "PRD");
  Pm(990, "");
  Enter(991, "NST");
  Pm(1'050, "");
  Enter(1'051, "PRD");
  EXPECT_EQ(ledger_.stints()[1].last_pm, kBeginningOfTime);
}

TEST_F(LedgerTest, APmWithNoGivenDurationNeedsATenthOfTheUsual) {
  Enter(0, "PRD");
  for (const auto& [start, hours] : {std::pair(100, 30), {200, 50}, {300, 40}, {400, 3}}) {
    Pm(start, "weekly");
    Enter(start + hours, "PRD");
  }
  EXPECT_EQ(ledger_.stints()[0].last_pm, 300 * kHour);
  Pm(500, "weekly");
  EXPECT_EQ(DueHour(0, 503), 300 + 168);
  EXPECT_EQ(DueHour(0, 504), 500 + 168);
}

TEST_F(LedgerTest, AVisitWithPausesIsOneRenewal) {
  ledger_.KeepLives(kHour, 100);
  Enter(0, "PRD");
  Pm(10, "kit");
  Enter(11, "SBY");
  EXPECT_EQ(ledger_.life().productive, 0);
  Pm(15, "");
  Enter(16, "PRD");
  ASSERT_EQ(ledger_.past_lives().size(), 1);
  EXPECT_EQ(ledger_.past_lives()[0].period.to, 10 * kHour);
  EXPECT_EQ(ledger_.life().period.from, 16 * kHour);
}

TEST_F(LedgerTest, AnEntityThatIsKeptNonscheduledStillGetsItsWeeklyPms) {
  Enter(0, "NST");
  for (const int start : {160, 330, 500}) {
    Pm(start, start == 330 ? "weekly" : "");
    Enter(start + 2, "NST");
    EXPECT_EQ(ledger_.stints()[0].last_pm, start * kHour);
  }
}

TEST_F(LedgerTest, TheProgramSaysWhichRepairsRenewAndWhichClassesTheyReset) {
  program_.pm_classes[0].reset_by_repair = true;
  program_.renewed_by = {{.substates = {Code("53aB")}, .min_duration = 2 * kHour},
                         {.reasons = {"Kit swap"}}};
  ledger_ = Ledger(program_, nullptr);
  int hour = 0;
  const auto renews = [&](const char* state, int hours, const char* reason = "") {
    Enter(hour, "PRD");
    ledger_.Enter((hour += 10) * kHour, Code(state), reason, std::nullopt);
    Enter(hour += hours, "PRD");
    return ledger_.life().productive == 0;
  };
  EXPECT_FALSE(renews("5300", 5));
  EXPECT_FALSE(renews("53aB", 1));
  EXPECT_EQ(DueHour(0, hour), 168);
  EXPECT_TRUE(renews("53aB", 2));
  EXPECT_TRUE(renews("5500", 1, "KIT SWAP"));
  EXPECT_EQ(DueHour(0, hour), hour + 168);
  EXPECT_EQ(ledger_.stints()[1].productive, 40 * kHour);
}

TEST_F(LedgerTest, AForecastFollowsTheRecentRateOfUse) {
  const auto forecast = [&](int now) {
    ledger_.AdvanceTo(now * kHour);
    return DueOf(program_.pm_classes[1], ledger_.stints()[1], now * kHour, ledger_.recent_use(),
                 absl::UTCTimeZone())
        .time;
  };
  Enter(0, "NST");
  Enter(2'000, "PRD");
  EXPECT_EQ(forecast(2'080), 2'100 * kHour);
  Enter(2'080, "NST");
  EXPECT_EQ(forecast(2'300), kEndOfTime);
}

TEST(ReleaseTest, EachRuleHoldsOnlyWithinTheWindow) {
  using enum ReleaseRule;
  for (const ReleaseRule rule : {kAge, kAvailability, kBuffer}) {
    EXPECT_FALSE(MayRelease({rule, 5}, {false, false, false, 0}));
    EXPECT_TRUE(MayRelease({rule, 5}, {true, true, true, 6}));
    EXPECT_EQ(MayRelease({rule, 5}, {true, false, true, 5}), rule != kAvailability);
    EXPECT_EQ(MayRelease({rule, 5}, {true, false, false, 6}), rule != kBuffer);
    EXPECT_EQ(MayRelease({rule, 5}, {true, false, false, std::nullopt}), rule != kBuffer);
  }
}

}  // namespace
}  // namespace fabtrack::maintenance
