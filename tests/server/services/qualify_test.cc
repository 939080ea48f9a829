// At 80% confidence, 400 h with four failures take 2,688 h (E10 section 9.6.5.2). With none
// allowed, a mean of M takes M ln 5.

#include <gmock/gmock.h>

#include <cmath>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/reliability.pb.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

class QualifyTest : public testing::Test {
 protected:
  static google::protobuf::Timestamp Hour(int64_t hour) {
    google::protobuf::Timestamp time = Time("00:00");
    time.set_seconds(time.seconds() + (3'600 * hour));
    return time;
  }

  static double HourOf(const v1::QualifyResponse& response) {
    const google::protobuf::Timestamp& time = response.decide_time();
    return ((time.seconds() - Hour(0).seconds()) + (time.nanos() / 1e9)) / 3'600;
  }

  // The entity is productive from `start`, fails for an hour at each of `failures`, and was last
  // heard from at `last_word`.
  void Work(const std::string& entity, int start, const std::vector<int>& failures,
            int last_word = 7'000) const {
    std::vector<v1::Event> events;
    const auto add = [&](int hour, const char* state) {
      *events.emplace_back(StateEvent("00:00", entity, state)).mutable_time() = Hour(hour);
    };
    add(start, "PRD");
    for (const int hour : failures) {
      add(hour, "5300");
      add(hour + 1, "PRD");
    }
    if (last_word > start) add(last_word, "PRD");
    daemon_.Send(events);
  }

  v1::QualifyResponse Judge(int to, const std::string& terms = "mtbf: 400, allowed_failures: 4") {
    auto request = FromYaml<v1::QualifyRequest>("{confidence: 0.8, " + terms + "}");
    *request.mutable_scope()->mutable_period()->mutable_from() = Hour(0);
    *request.mutable_scope()->mutable_period()->mutable_to() = Hour(to);
    return Require(daemon_.client().Call<v1::QualifyResponse>(request));
  }

  TestDaemon daemon_;
};

TEST_F(QualifyTest, ATestThatHasFailedStaysFailed) {
  Work("Q", 0, {100, 200, 300, 400, 500, 600});
  EXPECT_EQ(Judge(500).outcome(), v1::QualifyResponse::OUTCOME_NOT_YET);
  EXPECT_FALSE(Judge(500).has_decide_time());
  const v1::QualifyResponse early = Judge(501);
  EXPECT_EQ(early.outcome(), v1::QualifyResponse::OUTCOME_FAILED);
  EXPECT_EQ(HourOf(early), 500);
  EXPECT_EQ(early.failures(), 5);
  EXPECT_EQ(early.exposure(), 496);
  EXPECT_EQ(Judge(7'000).DebugString(), early.DebugString());
}

TEST_F(QualifyTest, ATestThatIsShownStaysShown) {
  Work("Q", 0, {100, 2'800, 2'810, 2'820, 2'830, 2'840, 2'850});
  const v1::QualifyResponse early = Judge(2'700);
  EXPECT_EQ(early.outcome(), v1::QualifyResponse::OUTCOME_SHOWN);
  EXPECT_NEAR(early.exposure(), 2'688, 0.5);
  EXPECT_NEAR(HourOf(early), early.required_exposure() + 1, 1e-6);
  EXPECT_EQ(early.failures(), 1);
  EXPECT_EQ(Judge(3'000).DebugString(), early.DebugString());
}

TEST_F(QualifyTest, PooledToolsRunAtOnce) {
  Work("A", 0, {1'100});
  Work("B", 400, {});
  const v1::QualifyResponse shown = Judge(3'000, "mtbf: 1000, allowed_failures: 0");
  EXPECT_EQ(shown.outcome(), v1::QualifyResponse::OUTCOME_SHOWN);
  EXPECT_NEAR(HourOf(shown), ((1'000 * std::log(5)) + 400) / 2, 1e-6);
  const v1::QualifyResponse failed = Judge(3'000, "mtbf: 1200, allowed_failures: 0");
  EXPECT_EQ(failed.outcome(), v1::QualifyResponse::OUTCOME_FAILED);
  EXPECT_EQ(failed.exposure(), 1'100 + 700);
}

TEST_F(QualifyTest, CyclesThatEndAtTheInstantOfAFailureComeFirst) {
  Work("Q", 0, {5});
  daemon_.Send({CycleEvent("01:00", "Q", 100), CycleEvent("05:00", "Q", 100)});
  const std::string terms = "exposure: productive_cycles, allowed_failures: 0, mtbf: ";
  const v1::QualifyResponse shown = Judge(10, terms + "100");
  EXPECT_EQ(shown.outcome(), v1::QualifyResponse::OUTCOME_SHOWN);
  EXPECT_EQ(HourOf(shown), 5);
  const v1::QualifyResponse failed = Judge(10, terms + "150");
  EXPECT_EQ(failed.outcome(), v1::QualifyResponse::OUTCOME_FAILED);
  EXPECT_EQ(failed.exposure(), 200);
}

TEST_F(QualifyTest, HoursAfterTheLastWordOfASilentToolDoNotCount) {
  Work("Q", 0, {}, /*last_word=*/100);
  for (const char* terms : {"mtbf: 100, allowed_failures: 0", "mtbf: 100"}) {
    const v1::QualifyResponse silent = Judge(3'000, terms);
    EXPECT_EQ(silent.outcome(), v1::QualifyResponse::OUTCOME_NOT_YET);
    EXPECT_EQ(silent.exposure(), 100);
    ASSERT_EQ(silent.warnings_size(), 1);
    EXPECT_THAT(silent.warnings(0).message(), testing::StartsWith("Q has 2900 h"));
  }
  const v1::QualifyResponse before_silence = Judge(3'000, "mtbf: 50, allowed_failures: 0");
  EXPECT_EQ(before_silence.outcome(), v1::QualifyResponse::OUTCOME_SHOWN);
  EXPECT_THAT(before_silence.warnings(), testing::IsEmpty());
}

TEST_F(QualifyTest, AShortPeriodShowsNothingThatALongerOneWouldTakeBack) {
  Work("Q", 0, {}, /*last_word=*/100);
  const std::string terms = "mtbf: 100, allowed_failures: 0";
  EXPECT_EQ(Judge(150, terms).exposure(), 150);
  EXPECT_EQ(Judge(200, terms).outcome(), v1::QualifyResponse::OUTCOME_NOT_YET);
  EXPECT_THAT(
      Judge(200, terms).warnings().at(0).message(),
      testing::HasSubstr("100 h that are only assumed, as its tool has been silent ever since"));
  daemon_.SetNow(Hour(200));  // The tool is not silent yet.
  EXPECT_EQ(Judge(200, terms).outcome(), v1::QualifyResponse::OUTCOME_SHOWN);
}

}  // namespace
}  // namespace fabtrack::test
