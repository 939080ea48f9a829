#include "core/maintenance/visit.h"

#include <gmock/gmock.h>

namespace fabtrack::maintenance {
namespace {

class VisitTest : public testing::Test {
 protected:
  using enum e10::BasicState;

  void Enter(int hour, e10::BasicState state, const std::optional<std::string>& pm = std::nullopt) {
    if (const auto visit = finder_.Enter(hour * kHour, {state, pm})) ended_.push_back(*visit);
  }

  VisitFinder finder_;
  std::vector<Visit> ended_;
};

TEST_F(VisitTest, PausesAreLeftOutOfTheWorkAndStartNoSecondVisit) {
  Enter(0, kSdt);
  Enter(1, kSdt, "weekly");
  Enter(3, kNst);
  Enter(60, kSby);
  Enter(62, kSdt, "");
  Enter(63, kSdt);
  Enter(65, kPrd);
  ASSERT_EQ(ended_.size(), 1);
  EXPECT_EQ(ended_[0], (Visit{.period = {kHour, 63 * kHour},
                              .classes = {{"weekly", kHour, 2 * kHour, 3 * kHour}},
                              .work = 3 * kHour,
                              .work_while_down = 3 * kHour,
                              .setup = 3 * kHour}));
}

TEST_F(VisitTest, ADayOfUptimeEndsItAlsoInPieces) {
  Enter(0, kSdt, "");
  Enter(1, kSby);
  Enter(11, kNst);
  Enter(100, kEng);
  EXPECT_FALSE(finder_.AdvanceTo((114 * kHour) - 1));
  EXPECT_TRUE(finder_.AdvanceTo(114 * kHour));
  EXPECT_FALSE(finder_.visit());
}

TEST_F(VisitTest, WorkAfterAPauseThatNamesAnotherClassIsNotForTheFirst) {
  Enter(0, kSdt, "annual");
  Enter(1, kSby);
  Enter(2, kSdt, "");
  Enter(4, kSdt, "weekly; Monthly");
  Enter(8, kSdt, "MONTHLY");
  Enter(9, kPrd);
  EXPECT_THAT(ended_.at(0).classes,
              testing::ElementsAre(NamedClass{"annual", 0, kHour, kHour},
                                   NamedClass{"weekly", 4 * kHour, 2 * kHour, 7 * kHour, kHour},
                                   NamedClass{"Monthly", 4 * kHour, 3 * kHour, 7 * kHour}));
}

}  // namespace
}  // namespace fabtrack::maintenance
