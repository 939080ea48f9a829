// Which entities a report covers, for what time, and as of when.

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/reliability.pb.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// M1 is always in the set X and productive. M2 is in it but for March 5, and fails at 10:00 on each
// of March 4, 5 and 6 for two hours.
class ToolSetTest : public testing::Test {
 protected:
  void SetUp() override {
    Require(daemon_.Apply("tools: [{name: M1, tool_set: X}, {name: M2, tool_set: X}]"));
    Require(daemon_.Apply("{effective_from: 2024-03-05T00:00:00Z, tools: {name: M2}}"));
    Require(
        daemon_.Apply("{effective_from: 2024-03-06T00:00:00Z, tools: {name: M2, tool_set: x}}"));
    std::vector<v1::Event> events = {StateEvent("00:00", "M1", "PRD"),
                                     StateEvent("00:00", "M2", "PRD")};
    for (const std::string day : {"2024-03-04", "2024-03-05", "2024-03-06"}) {
      events.push_back(StateEvent(day + "T10:00:00Z", "M2", "5300"));
      events.push_back(StateEvent(day + "T12:00:00Z", "M2", "PRD"));
    }
    sent_ = daemon_.Send(events).revision();
  }

  static std::string SetX(const std::string& more = "") {
    return "{tool_set: X, period: {from: 2024-03-04T00:00:00Z, to: 2024-03-07T00:00:00Z}" + more +
           "}";
  }

  v1::ListReportsResponse Reports(const std::string& more = "") const {
    return Require(daemon_.Ask<v1::ListReportsResponse, v1::ListReportsRequest>(SetX(more)));
  }

  TestDaemon daemon_;
  int64_t sent_ = 0;
};

TEST_F(ToolSetTest, AToolCountsForTheTimeThatItBelonged) {
  const v1::Report whole = Reports().reports(0);
  EXPECT_EQ(whole.quantities().failures(), 2);
  EXPECT_EQ(whole.quantities().total_hours(), 72 + 48);
  EXPECT_EQ(whole.quantities().untracked_hours(), 0);
  ASSERT_EQ(whole.warnings_size(), 1);
  EXPECT_THAT(whole.warnings(0).message(), HasSubstr("M2 was in the tool set for 48 h of 72 h"));

  std::vector<std::string> days;
  const v1::ListReportsResponse by_day = Reports(", by: day");
  for (const v1::Report& day : by_day.reports()) {
    days.push_back(absl::StrCat(day.members_size(), " tools ", day.quantities().failures()));
    EXPECT_THAT(day.warnings(), testing::IsEmpty());
  }
  EXPECT_THAT(days, ElementsAre("2 tools 1", "1 tools 0", "2 tools 1"));
}

TEST_F(ToolSetTest, ItsClockOfExposureStandsStillWhileItIsOutside) {
  const auto analyses =
      Require(daemon_.Ask<v1::ListAnalysesResponse, v1::ListAnalysesRequest>("scope: " + SetX()));
  const v1::Analysis& leaver = analyses.analyses(1);
  EXPECT_EQ(leaver.exposure(), 44);
  ASSERT_EQ(leaver.duane_points_size(), 2);
  EXPECT_EQ(leaver.duane_points(1).exposure(), 22 + 10);
}

TEST_F(ToolSetTest, ARetiredToolKeepsItsPast) {
  Require(daemon_.Ask<v1::RetireEntityResponse, v1::RetireEntityRequest>(
      "{entity: M1, time: 2024-03-05T00:00:00Z, author: day shift, grounds: sold}"));
  EXPECT_EQ(Reports().reports(0).quantities().total_hours(), 24 + 48);
  EXPECT_THAT(Reports(", by: day").reports(2).members(), ElementsAre("M2"));
}

TEST_F(ToolSetTest, AsOfAnswersWithTheNamesMembersAndEventsOfThen) {
  Require(daemon_.Ask<v1::RenameEntityResponse, v1::RenameEntityRequest>(
      "{entity: M2, new_name: N2, author: day shift, grounds: relabelled}"));
  daemon_.Send({StateEvent("20:00", "M2", "5300"), StateEvent("21:00", "M2", "PRD")});
  EXPECT_THAT(Reports().reports(0).members(), ElementsAre("M1", "N2"));
  const auto failures = [&](const std::string& more, const std::string& filter = "{}") {
    return Require(daemon_.Ask<v1::ListFailuresResponse, v1::ListFailuresRequest>(
                       absl::StrCat("{filter: ", filter, ", scope: ", SetX(more), "}")))
        .failures_size();
  };
  EXPECT_EQ(failures("", "{culprit: M2}"), 3);

  const std::string then = absl::StrCat(", as_of: {revision: ", sent_, "}");
  EXPECT_THAT(Reports(then).reports(0).members(), ElementsAre("M1", "M2"));
  EXPECT_EQ(Reports(then).reports(0).quantities().failures(), 2);
  EXPECT_EQ(failures(then), 2);
}

}  // namespace
}  // namespace fabtrack::test
