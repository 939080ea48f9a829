#include "core/maintenance/recommendation.h"

#include <gmock/gmock.h>

#include "core/maintenance/health_alarm.h"

namespace fabtrack::maintenance {
namespace {

TEST(RecommendationTest, APlannersDismissalIsToldFromAWithdrawalWhateverTheText) {
  Recommendation dismissed = {.cause = "due"};
  ASSERT_TRUE(Decide({Stage::kDismissed, "day shift"}, 0, dismissed).ok());
  dismissed.situation = "a remark";
  EXPECT_EQ(ReasonFor(dismissed, absl::UTCTimeZone(), 0), "due; dismissed by day shift; a remark");
  const Recommendation withdrawn = {.stage = Stage::kDismissed, .dismisser = Dismisser::kScheduler};
  EXPECT_FALSE(withdrawn.dismissed_by_planner());
}

TEST(RecommendationTest, ADismissalCannotBeReopenedOnceAPmHasFollowed) {
  Recommendation dismissed = {.id = 1, .stage = Stage::kDismissed};
  dismissed.dismisser = Dismisser::kPlanner;
  Recommendation latest = {.id = 3};
  latest.last_pm = kDay;
  EXPECT_TRUE(absl::IsFailedPrecondition(Reopen({}, 2 * kDay, dismissed, latest)));
}

TEST(RecommendationTest, ARiskGrowsWithAgeAlsoFromNone) {
  HealthAlarm later;
  later.age = kDay;
  EXPECT_TRUE(HasRiskGrown(HealthAlarm(), later));
  EXPECT_FALSE(HasRiskGrown(later, later));
}

TEST(RecommendationTest, AProgramThatNamesNoDismisserIsUnderstoodByItsText) {
  Recommendation made = {.stage = Stage::kDismissed};
  EXPECT_TRUE(made.dismissed_by_planner());
  made.situation = "withdrawn";
  EXPECT_FALSE(made.dismissed_by_planner());
}

}  // namespace
}  // namespace fabtrack::maintenance
