#include <gmock/gmock.h>

#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;

class AmendmentTest : public testing::Test {
 protected:
  void SetUp() override {
    Require(daemon_.Apply("tools: {name: CT, modules: {name: A}}"));
    events_[1].set_reason("RF fault");
    daemon_.Send(events_);
  }

  absl::StatusOr<int64_t> Amend(const std::string& entity, const v1::Period& period,
                                const std::string& state, const char* reason = nullptr) {
    v1::CreateAmendmentRequest request;
    v1::Amendment& amendment = *request.mutable_amendment();
    amendment.set_entity(entity);
    *amendment.mutable_period() = period;
    amendment.set_state(state);
    if (reason != nullptr) amendment.set_reason(reason);
    amendment.set_author("night shift");
    amendment.set_grounds("the logbook");
    ASSIGN_OR_RETURN(const auto response,
                     daemon_.client().Call<v1::CreateAmendmentResponse>(request));
    return response.amendment().id();
  }

  absl::Status Revoke(int64_t id) {
    v1::RevokeAmendmentRequest request;
    request.set_id(id);
    request.set_author("day shift");
    request.set_grounds("wrong tool");
    return daemon_.client().Call<v1::RevokeAmendmentResponse>(request).status();
  }

  TestDaemon daemon_;
  std::vector<v1::Event> events_ = {StateEvent("01:00", "CT/A", "PRD"),
                                    StateEvent("02:00", "CT/A", "5300"),
                                    StateEvent("04:00", "CT/A", "SBY")};
};

TEST_F(AmendmentTest, OutranksEventsUntilItIsRevoked) {
  const std::vector<std::string> original = daemon_.History("CT");
  const int64_t id = Require(Amend("ct/a", Between("02:00", "04:00"), "4300"));
  daemon_.Send(events_, "host", 1);
  daemon_.Send({StateEvent("03:00", "CT/A", "5300")});
  EXPECT_THAT(daemon_.History("CT"),
              ElementsAre("01:00-02:00 1000", "02:00-04:00 4300 <CT/A", "04:00- 2000"));
  EXPECT_EQ(daemon_.Report("CT", Between("00:00", "05:00")).quantities().failures(), 0);

  Require(Revoke(id));
  EXPECT_EQ(daemon_.History("CT"), original);
  EXPECT_TRUE(absl::IsFailedPrecondition(Revoke(id)));
  EXPECT_TRUE(absl::IsNotFound(Revoke(1)));
}

TEST_F(AmendmentTest, ALaterOneLiesOverAnEarlierOne) {
  Require(Amend("CT/A", Between("02:00", "04:00"), "5700"));
  Require(Amend("CT/A", Between("03:00", "04:00"), "", "power cut"));
  EXPECT_THAT(daemon_.History("CT/A"), ElementsAre("01:00-02:00 1000", "02:00-03:00 5700 RF fault",
                                                   "03:00-04:00 5700 power cut", "04:00- 2000"));
}

TEST_F(AmendmentTest, SetsOnlyTheDowntimeSubstateOfADerivedEntity) {
  EXPECT_TRUE(absl::IsInvalidArgument(Amend("CT", Between("02:00", "04:00"), "PRD").status()));
  EXPECT_TRUE(absl::IsFailedPrecondition(Amend("CT", Between("02:00", "04:00"), "4300").status()));
  Require(Amend("CT", Between("03:00", "05:00"), "5600"));
  EXPECT_THAT(daemon_.History("CT"), ElementsAre("01:00-02:00 1000", "02:00-03:00 5300 <CT/A",
                                                 "03:00-04:00 5600 <CT/A", "04:00- 2000"));
}

TEST_F(AmendmentTest, NeedsAKnownEntityAPastPeriodAndSomethingToSay) {
  EXPECT_TRUE(absl::IsNotFound(Amend("CT/Z", Between("02:00", "04:00"), "PRD").status()));
  EXPECT_FALSE(Amend("CT/A", Between("02:00", "2025-01-01T00:00:01Z"), "PRD").ok());
  EXPECT_FALSE(Amend("CT/A", Between("02:00", "02:00"), "PRD").ok());
  EXPECT_FALSE(Amend("CT/A", Between("02:00", "04:00"), "").ok());
  EXPECT_FALSE(Amend("CT/A", Between("02:00", "04:00"), "BROKEN").ok());
}

TEST_F(AmendmentTest, TheAuditShowsTheOriginalBesideTheChange) {
  // Enough events for the amendments to span pages.
  std::vector<v1::Event> cycles(3'000, CycleEvent("01:00", "CT/A", 1));
  for (size_t i = 0; i < cycles.size(); ++i) {
    cycles[i].mutable_time()->set_seconds(Time("01:00").seconds() + (4 * static_cast<int64_t>(i)));
  }
  daemon_.Send(cycles);
  Require(Amend("CT/A", Between("01:00", "05:00"), "ENG"));
  Require(Revoke(Require(Amend("CT/A", Between("03:30", "04:30"), "NST"))));
  daemon_.Restart();

  v1::ListAmendmentsRequest request;
  request.set_page_size(1);
  const auto first = Require(daemon_.client().Call<v1::ListAmendmentsResponse>(request));
  EXPECT_FALSE(first.records(0).amendment().has_revocation());
  request.set_page_token(first.next_page_token());
  const v1::AuditRecord record =
      Require(daemon_.client().Call<v1::ListAmendmentsResponse>(request)).records(0);
  EXPECT_EQ(record.amendment().state(), "6000");
  EXPECT_EQ(record.amendment().author(), "night shift");
  EXPECT_EQ(record.amendment().revocation().grounds(), "wrong tool");
  ASSERT_EQ(record.original_size(), 2);
  EXPECT_EQ(Brief(record.original(0)), "03:30-04:00 5300 RF fault");
  EXPECT_EQ(Brief(record.original(1)), "04:00-04:30 2000");
}

}  // namespace
}  // namespace fabtrack::test
