// The rank of a state that a tool gives as its own. The expected histories follow docs/concepts.md.

#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

class OwnStateTest : public testing::Test {
 protected:
  static v1::Event Own(const std::string& time, const std::string& state,
                       const std::string& reason = "") {
    v1::Event event = StateEvent(time, "T", state);
    event.set_own_state(true);
    event.set_reason(reason);
    return event;
  }

  static v1::Event Hosts(const std::string& time, const std::string& state) {
    return StateEvent(time, "T", state);
  }

  TestDaemon daemon;
};

TEST_F(OwnStateTest, AClearedAlarmDoesNotEndARepairInAnyOrderOfArrival) {
  std::vector<v1::Event> events = {Own("07:00", "PRD"), Own("08:00", "5000", "RF fault"),
                                   Hosts("08:10", "5300"), Own("08:40", "PRD"),
                                   Hosts("09:00", "0000")};
  std::mt19937 random(1);
  for (const char* tool : {"A", "B", "C", "D"}) {
    for (v1::Event& event : events) {
      event.set_entity(tool);
      daemon.Send({event});
    }
    EXPECT_THAT(daemon.History(tool),
                testing::ElementsAre("07:00-08:00 1000", "08:00-08:10 5000 RF fault",
                                     "08:10-09:00 5300", "09:00- 1000"));
    std::shuffle(events.begin(), events.end(), random);
  }
  daemon.Restart();
  EXPECT_THAT(daemon.Differences(), testing::IsEmpty());
}

TEST_F(OwnStateTest, ItsOwnDowntimeEndsWithTheToolsNextWord) {
  v1::Event executing = Hosts("09:00", "");
  executing.mutable_automation()->set_state(v1::Automation::STATE_GEM_EXECUTING);
  daemon.Send({Own("08:00", "5000"), executing});
  EXPECT_THAT(daemon.History("T"), testing::ElementsAre("08:00-09:00 5000", "09:00- 1000"));
}

TEST_F(OwnStateTest, AnAlarmThatIsStillSetAppliesWhenTheHostLetsGo) {
  daemon.Send({Hosts("08:00", "4300"), Own("08:00", "5000"), Hosts("09:00", "SBY")});
  EXPECT_THAT(daemon.History("T"), testing::ElementsAre("08:00-09:00 4300", "09:00- 5000"));
}

TEST_F(OwnStateTest, ALostLinkLeavesTheHostsDowntimeInForce) {
  daemon.Send({Own("07:00", "PRD"), Hosts("08:00", "5300"), Own("08:30", "UNTRACKED"),
               Hosts("09:00", "0000"), Own("10:00", "PRD")});
  const v1::Quantities hours = daemon.Report("T", Between("07:00", "11:00")).quantities();
  EXPECT_EQ(hours.unscheduled_down_hours(), 1);
  EXPECT_EQ(hours.productive_hours(), 2);
  EXPECT_EQ(hours.standby_hours(), 0);
}

TEST_F(OwnStateTest, ItIsListedAsItWasSent) {
  v1::Event sent = Own("08:00", "53AB", "RF fault");
  sent.set_attempted("PRD");
  daemon.Send({sent});
  daemon.Restart();
  const auto listed = Require(daemon.Ask<v1::ListEventsResponse, v1::ListEventsRequest>());
  ASSERT_EQ(listed.events_size(), 1);
  EXPECT_EQ(listed.events(0).event().DebugString(), sent.DebugString());
}

TEST_F(OwnStateTest, ItNeedsAStateAndNothingThatOnlyAHostCanSay) {
  std::vector<v1::Event> events = {Own("08:00", ""), Own("08:00", "0000"), Own("08:00", "PRD"),
                                   Own("08:00", "PRD")};
  events[0].set_cycles(1);
  events[2].set_fallback(true);
  events[3].mutable_automation()->set_state(v1::Automation::STATE_GEM_IDLE);
  const v1::Ack ack = Require(daemon.TrySend(events));
  ASSERT_EQ(ack.refusals_size(), 4);
  for (const v1::Refusal& refusal : ack.refusals()) {
    EXPECT_THAT(refusal.reason(), testing::StartsWith("own_state: "));
  }
}

}  // namespace
}  // namespace fabtrack::test
