#include "clients/gem/spool/forwarder.h"

#include <gmock/gmock.h>

#include <thread>

#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::gem {
namespace {

class ForwarderTest : public testing::Test {
 protected:
  void Append(const std::vector<v1::Event>& events) const {
    SpoolEntry entry = {.tool = "T"};
    entry.items.mutable_events()->Add(events.begin(), events.end());
    spool->Append(std::move(entry), nullptr);
  }

  ForwarderFigures ForwardAll() const {
    const Forwarder forwarder(*spool, daemon.client());
    while (spool->figures().bytes > 0) std::this_thread::yield();
    return forwarder.figures();
  }

  test::TestDaemon daemon;
  test::ScratchFolder folder;
  std::unique_ptr<DiskSpool> spool = test::Require(DiskSpool::Open(folder.Path("spool"), 1 << 20));
};

TEST_F(ForwarderTest, ARefusedEventIsCountedAndHoldsUpNoOther) {
  Append({test::StateEvent("01:00", "T", "PRD"), test::StateEvent("02:00", "T", "nonsense")});
  Append({test::StateEvent("03:00", "T", "SBY")});
  const ForwarderFigures figures = ForwardAll();
  EXPECT_EQ(figures.stored_items, 2);
  EXPECT_EQ(figures.refused_items, 1);
  EXPECT_THAT(daemon.History("T"), testing::ElementsAre("01:00-03:00 1000", "03:00- 2000"));
}

TEST_F(ForwarderTest, ABatchWhoseAckWasLostIsStoredOnce) {
  const v1::Event event = test::CycleEvent("01:00", "T", 1);
  daemon.Send({event}, spool->source(), 1);
  Append({event});
  ForwardAll();
  EXPECT_EQ(
      test::Require(daemon.Ask<v1::ListEventsResponse, v1::ListEventsRequest>()).events_size(), 1);
}

TEST_F(ForwarderTest, ARestoredSpoolWhoseNumbersAreTakenLosesNothing) {
  daemon.Send({test::StateEvent("01:00", "T", "PRD")}, spool->source(), 1);
  Append({test::StateEvent("02:00", "T", "SBY")});
  ForwardAll();
  EXPECT_THAT(daemon.History("T"), testing::ElementsAre("01:00-02:00 1000", "02:00- 2000"));
}

}  // namespace
}  // namespace fabtrack::gem
