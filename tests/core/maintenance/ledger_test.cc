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

  const Program program_ = {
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
  ledger_ = Ledger(program_, &slots);
  Enter(0, "SBY");
  Pm(50, "");
  Enter(51, "SBY");
  Pm(60, "");
  EXPECT_EQ(ledger_.stints()[1].last_pm, 50 * kHour);
  EXPECT_EQ(ledger_.stints()[0].last_pm, 60 * kHour);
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
  EXPECT_THAT(lives, testing::ElementsAre(Pair(true, 10), Pair(true, 10), Pair(false, 10),
                                          Pair(false, 20)));
  EXPECT_THAT(ledger_.past_lives()[1].period_ends, testing::ElementsAre(16 * kHour, 20 * kHour));
  EXPECT_EQ(ledger_.whole_lives(), 3);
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
