// What the manual promises about the gateway as a tool's host.

#include <gmock/gmock.h>

#include <set>
#include <string>
#include <vector>

#include "clients/gem/hsms/link.h"
#include "tests/clients/gem/host/session_fixture.h"
#include "tests/clients/gem/support/sml_reader.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

class GemPromiseTest : public SessionFixture {
 protected:
  // Acts as an earlier host, which leaves its report 1 linked to `event`.
  void LeaveForeignReport(int event) {
    StartTool();
    hsms::LinkOptions options;
    options.address = {.host = "127.0.0.1", .port = tool_->port()};
    const auto link = Require(hsms::Link::Start(loop_.io, loop_.clock, options, {}));
    loop_.RunUntil([&] { return link->is_selected(); });
    const std::string id = std::to_string(event);
    for (const std::string& sml :
         std::vector<std::string>{"S1F13 W <L>", "S2F33 W <L <U4 1> <L <L <U4 1> <L <U4 31>>>>>",
                                  "S2F35 W <L <U4 1> <L <L <U4 " + id + "> <L <U4 1>>>>>",
                                  "S2F37 W <L <BOOLEAN True> <L <U4 " + id + ">>>"}) {
      link->Request(ReadSml(sml), nullptr);
    }
    loop_.RunUntil([&] { return tool_->is_enabled(event); });
    requests_.clear();
  }

  void PlugIn() {
    Require(tool_->PlugIn());
    AwaitUp();
  }
};

TEST_F(GemPromiseTest, AnEventIsAcknowledgedOnlyOnceItIsSynced) {
  Connect();
  spool_.Hold();
  Trigger(200);
  EXPECT_EQ(tool_->waiting_count(), 1U);
  spool_.Release();
  loop_.Settle();
  EXPECT_EQ(tool_->waiting_count(), 0U);
  EXPECT_EQ(CycleCount(), 1);
}

TEST_F(GemPromiseTest, AnEventThatWasStoredButNotAcknowledgedIsStoredOnce) {
  Connect();
  spool_.Hold();
  Trigger(200);
  session_.reset();
  spool_.Release();
  ASSERT_EQ(CycleCount(), 1);
  Connect();
  EXPECT_EQ(tool_->waiting_count() + tool_->lost_count(), 0U);
  EXPECT_EQ(CycleCount(), 1);
}

TEST_F(GemPromiseTest, ReportsThatAllLookAlikeAreAllStored) {
  for (int run = 0; run < 2; ++run) {
    Connect("", "cycles: [{event: 200}]");
    AskHost("S6F11 W <L <U4 0> <U4 200> <L>>");
    AskHost("S6F11 W <L <U4 0> <U4 200> <L>>");
  }
  EXPECT_EQ(CycleCount(), 4);
}

TEST_F(GemPromiseTest, ANewReportIsNoRepeatJustBecauseItsDataIdHasBeenSeen) {
  // The first tool's DATAID is the event's ID, and the second's starts anew with each connection.
  int sent = 0;
  for (const std::vector<int>& ids :
       {std::vector{200, 201, 202}, std::vector{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}}) {
    for (int run = 0; run < 3; ++run) {
      Connect("", "cycles: [{event: 200}]");
      for (const int id : ids) AskHost("S6F11 W <L <U4 " + std::to_string(id) + "> <U4 200> <L>>");
      sent += static_cast<int>(ids.size());
    }
  }
  EXPECT_EQ(CycleCount(), sent);
}

TEST_F(GemPromiseTest, ACounterInDataIdShowsARepeatWithNoClock) {
  Connect("", "cycles: [{event: 200}]");
  for (int id = 1; id <= 20; ++id)
    AskHost("S6F11 W <L <U4 " + std::to_string(id) + "> <U4 200> <L>>");
  Connect("", "cycles: [{event: 200}]");
  AskHost("S6F11 W <L <U4 20> <U4 200> <L>>");
  AskHost("S6F11 W <L <U4 21> <U4 200> <L>>");
  EXPECT_EQ(CycleCount(), 21);
  EXPECT_THAT(Log(), HasSubstr("came again"));
}

TEST_F(GemPromiseTest, NoTwoCyclesOrReadingsShareAnInstantHoweverTheClockJumps) {
  Connect();
  for (const int seconds : {0, 0, 5, 0, 5, 0, 0}) {
    tool_->quirks().clock_error = seconds * kSecond;
    Trigger(200);
  }
  std::set<std::string> cycles;
  std::set<std::string> readings;
  for (const v1::Event& event : spool_.stored.events()) {
    if (event.has_cycles()) cycles.insert(event.time().DebugString());
  }
  for (const v1::Reading& each : spool_.stored.readings())
    readings.insert(each.time().DebugString());
  EXPECT_EQ(cycles.size(), 7U);
  EXPECT_EQ(readings.size(), 7U);
}

TEST_F(GemPromiseTest, WhatIsTakenOutOfTheConfigurationEnds) {
  Connect();
  GoTo(10);
  SetAlarm(7, true);
  GoTo(20);
  Trigger(200);
  Connect("", "clock: 1001, states: [{event: 100, module: A, e116: {state: 10}}]");
  GoTo(30);
  ReportA(1);
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @0", "5000 Chamber A vacuum leak @10",
                                       "E116_IDLE @20", "E116_BUSY/2 @30"));
  EXPECT_THAT(States("B"), ElementsAre("2000 @0", "UNTRACKED @20"));
}

TEST_F(GemPromiseTest, AToolThatAnswersOnlyLinktestBecomesUntracked) {
  Connect();
  intercept_ = [](const secs::Message&, const hsms::Transaction&) { return true; };
  GoTo(150);
  EXPECT_TRUE(session_->status().is_up);
  GoTo(400);
  EXPECT_THAT(States("B"), ElementsAre("2000 @0", StartsWith("UNTRACKED")));
}

TEST_F(GemPromiseTest, ASpoolThatNeverEndsDoesNotHoldUpTheStart) {
  intercept_ = [this](const secs::Message& message, const hsms::Transaction& asked) {
    if (!message.Is(6, 23)) return false;
    tool_->link().Reply(asked, secs::Item::Binary(0));
    tool_->link().Send(ReadSml("S6F11 <L <U4 0> <U4 999> <L>>"));
    return true;
  };
  Connect();
  EXPECT_THAT(States("B"), ElementsAre("2000 @60"));
}

TEST_F(GemPromiseTest, ADelayedReportMovesNoAlarmButAClockThatStaysBackDoes) {
  Connect();
  GoTo(60);
  tool_->quirks().clock_error = -20 * kSecond;
  Trigger(200);
  GoTo(65);
  SetAlarm(7, true);
  GoTo(100);
  Trigger(200);
  SetAlarm(7, false);
  EXPECT_THAT(States("A"),
              ElementsAre("E116_IDLE @0", "5000 Chamber A vacuum leak @65", "E116_IDLE @80"));
}

TEST_F(GemPromiseTest, ASpoolThatBeginsWithAnAlarmKeepsItsOrderAfterALongOutage) {
  Connect();
  session_.reset();
  GoTo(100);
  SetAlarm(7, true);
  GoTo(110);
  ReportA(2);
  GoTo(120);
  Trigger(200);
  SetAlarm(7, false);
  GoTo(130);
  ReportA(1);
  GoTo(200);
  Connect();
  EXPECT_THAT(
      States("A"),
      ElementsAre("E116_IDLE @0", "UNTRACKED @0", "5000 Chamber A vacuum leak @0", "UNTRACKED @0",
                  "5000 Chamber A vacuum leak @110", "E116_BLOCKED @120", "E116_BUSY/2 @130"));
}

TEST_F(GemPromiseTest, AFullSpoolAcknowledgesNothingAndLosesNothing) {
  Connect();
  spool_.is_full = true;
  GoTo(10);
  ReportA(1);
  GoTo(25);
  ReportA(0);
  EXPECT_EQ(tool_->waiting_count(), 2U);
  EXPECT_THAT(Log(), HasSubstr("the spool is full, so events are not acknowledged"));
  spool_.is_full = false;
  AwaitUp();
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @0", "E116_BUSY/2 @10", "E116_IDLE @25"));
}

TEST_F(GemPromiseTest, TheToolsSpoolIsDrainedByTheLayoutsThatItWasWrittenIn) {
  tool_options_.max_spool_transmit = 1;
  Connect();
  session_.reset();
  GoTo(10);
  ReportA(1, 3);
  GoTo(20);
  ReportA(0);
  GoTo(30);
  Connect("", "clock: 1001, states: [{event: 100, module: A, e116: {state: 10}}]");
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @0", "E116_BUSY/2 @10", "E116_IDLE @20"));
}

TEST_F(GemPromiseTest, AShortDropLeavesNoMark) {
  Connect();
  Trigger(103);
  tool_->Unplug();
  GoTo(35);
  PlugIn();
  GoTo(200);
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @0"));
  EXPECT_THAT(States("C"), ElementsAre("GEM_IDLE @0", "SBY @0"));
}

TEST_F(GemPromiseTest, ALongDropIsUntrackedFromTheLastMessage) {
  Connect();
  GoTo(10);
  Trigger(200);
  GoTo(15);
  // This ends the link with no Separate, which would be a message.
  tool_->link().SendBytes("\xFF\xFF\xFF\xFF");
  loop_.Settle();
  tool_->Unplug();
  GoTo(74);
  EXPECT_THAT(States("B"), ElementsAre("2000 @0"));
  GoTo(76);
  EXPECT_THAT(States("B"), ElementsAre("2000 @0", "UNTRACKED @10"));
  PlugIn();
  EXPECT_THAT(States("B"), ElementsAre("2000 @0", "UNTRACKED @10", StartsWith("2000 @8")));
}

TEST_F(GemPromiseTest, AGatewayThatWasAwayPastTheGraceMarksTheGap) {
  Connect();
  GoTo(10);
  SetAlarm(7, true);
  session_.reset();
  GoTo(100);
  Connect();
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @0", "5000 Chamber A vacuum leak @10",
                                       "UNTRACKED @10", "5000 Chamber A vacuum leak @100"));
}

TEST_F(GemPromiseTest, AnAlarmOutlastsARestartEvenIfTheToolListsNone) {
  tool_options_.quirks.refusals["S5F5"] = simulator::Refusal::kUnknownFunction;
  Connect();
  SetAlarm(7, true);
  Connect();
  GoTo(10);
  ReportA(1);
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @0", "5000 Chamber A vacuum leak @0"));
}

TEST_F(GemPromiseTest, AnAlarmThatMayHaveClearedUnheardEndsWithTheNextState) {
  for (const char* name : {"S5F5", "S2F43"}) {
    tool_options_.quirks.refusals[name] = simulator::Refusal::kUnknownFunction;
  }
  Connect();
  SetAlarm(7, true);
  session_.reset();
  loop_.Settle();
  SetAlarm(7, false);
  Connect();
  GoTo(10);
  ReportA(1);
  EXPECT_THAT(Log(), HasSubstr("may have cleared while the link was down"));
  EXPECT_THAT(States("A"),
              ElementsAre("E116_IDLE @0", "5000 Chamber A vacuum leak @0", "E116_BUSY/2 @10"));
}

TEST_F(GemPromiseTest, AToolThatIsPutOffLineBecomesUntracked) {
  Connect();
  tool_->quirks().control_state = simulator::ControlState::kEquipmentOffline;
  GoTo(200);
  EXPECT_THAT(States("B"), ElementsAre("2000 @0", StartsWith("UNTRACKED")));
}

TEST_F(GemPromiseTest, HeartbeatsComeOnlyWhileTheLinkIsUp) {
  Connect("heartbeat: 1m");
  GoTo(150);
  EXPECT_EQ(HeartbeatCount(), 3);
  tool_->Unplug();
  GoTo(400);
  EXPECT_EQ(HeartbeatCount(), 3);
}

TEST_F(GemPromiseTest, AClockThatIsOffIsWarnedOfAndDatesAlarmsToo) {
  tool_options_.quirks.clock_error = -10 * kMinute;
  Connect();
  GoTo(10);
  SetAlarm(7, true);
  EXPECT_THAT(Log(), HasSubstr("the tool's clock is 10m behind"));
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @-600", "5000 Chamber A vacuum leak @-590"));
}

TEST_F(GemPromiseTest, AnAbsurdClockGivesWayToTheTimeOfArrival) {
  Connect();
  GoTo(10);
  tool_->quirks().clock_error = kHour;
  ReportA(1);
  GoTo(20);
  tool_->quirks().clock_error = -9'000 * kDay;
  ReportA(0);
  EXPECT_THAT(Log(), HasSubstr("1h ahead, so the time of arrival is used"));
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @0", "E116_BUSY/2 @10", "E116_IDLE @20"));
}

TEST_F(GemPromiseTest, TheLatestStateIsTheLastThoughTheClockIsSetBack) {
  Connect();
  tool_->quirks().clock_error = -kHour;
  ReportA(1);
  EXPECT_THAT(States("A"), ElementsAre("E116_IDLE @0", "E116_BUSY/2 @-3600", "E116_BUSY/2 @0"));
  EXPECT_EQ(spool_.stored.events().rbegin()->time().nanos(), 1'000) << "it replaces the first";
}

TEST_F(GemPromiseTest, ItSendsNoCommandAndSetsNoClockOrConstant) {
  Connect();
  GoTo(200);
  EXPECT_THAT(
      requests_,
      testing::Each(testing::ContainsRegex("^(S1F(1|3|13|17)|S2F(33|35|37|43)|S5F(3|5)|S6F23) W")));
}

TEST_F(GemPromiseTest, ItTellsTheTimeOnlyIfToldTo) {
  Connect();
  EXPECT_THAT(AskHost("S2F17 W"), HasSubstr("S2F0"));
  Connect("answer_time: true, timezone: Asia/Taipei");
  EXPECT_EQ(AskHost("S2F17 W"), R"(S2F18 <A "2024030408000000">)");
}

TEST_F(GemPromiseTest, ItAnswersWhatAHostMustAndAbortsTheRest) {
  Connect();
  EXPECT_EQ(AskHost("S1F1 W"), "S1F2 <L>");
  EXPECT_EQ(AskHost("S6F5 W <L <U4 1> <U4 900>>"), "S6F6 <B 0x00>");
  EXPECT_EQ(AskHost(R"(S6F1 W <L <U4 1> <U4 1> <A "240304000000"> <L>>)"), "S6F2 <B 0x00>");
  EXPECT_EQ(AskHost(R"(S10F1 W <L <B 0> <A "Hello">>)"), "S10F2 <B 0x00>");
  EXPECT_THAT(AskHost("S7F1 W"), HasSubstr("S7F0"));
  EXPECT_THAT(AskHost("S6F11 W <U4 1>"), HasSubstr("S6F0"));
}

TEST_F(GemPromiseTest, ItLeavesAnotherHostsReportAndStillGetsTheStates) {
  LeaveForeignReport(101);
  Connect();
  EXPECT_THAT(requests_, Not(Contains(HasSubstr("<L>>"))));
  EXPECT_THAT(requests_, Not(Contains(HasSubstr("False"))));
  EXPECT_THAT(Log(), HasSubstr("another host's report is linked"));
  GoTo(10);
  tool_->SetVariable(13, secs::Item::Ascii("1000"));
  Trigger(101);
  EXPECT_THAT(States("B"), ElementsAre("2000 @0", "UNTRACKED @10", "1000 @10"));
}

TEST_F(GemPromiseTest, ItDeletesAllReportsIfToldTo) {
  LeaveForeignReport(201);
  Connect("delete_all_reports: true");
  EXPECT_FALSE(tool_->is_enabled(201));
  EXPECT_THAT(requests_, Contains("S2F33 W <L <U4 1> <L>>"));
}

TEST_F(GemPromiseTest, AReportThatTheToolStillHasIsNotDeleted) {
  Connect();
  Connect();
  EXPECT_THAT(requests_, Not(Contains(HasSubstr("<L>>"))));
}

TEST_F(GemPromiseTest, ReportsLeftByALostSpoolAreReplaced) {
  Connect();
  session_.reset();
  spool_ = MemorySpool();
  Connect("", "states: [{event: 101, module: B, arams: 13}, {event: 100, module: A, arams: 13}]");
  GoTo(10);
  tool_->SetVariable(13, secs::Item::Ascii("1000"));
  Trigger(100);
  EXPECT_THAT(States("A"), ElementsAre("2000 @0", "1000 @10"));
}

TEST_F(GemPromiseTest, AToolThatAnnouncesAHugeFrameIsDroppedAndComesBack) {
  Connect();
  tool_->link().SendBytes("\xFF\xFF\xFF\xFF");
  loop_.RunUntil([&] { return !session_->status().is_up; });
  AwaitUp();
  Trigger(200);
  EXPECT_EQ(CycleCount(), 1);
}

TEST_F(GemPromiseTest, TheTraceShowsBothDirectionsInSml) {
  trace_ = true;
  Connect();
  EXPECT_THAT(Log(), HasSubstr("T <- S1F13 W"));
  EXPECT_THAT(Log(), HasSubstr("T -> S1F14"));
}

}  // namespace
}  // namespace fabtrack::test
