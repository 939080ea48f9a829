#include <gmock/gmock.h>

#include "clients/cpp/pages.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class BucketsTest : public testing::Test {
 protected:
  void SetUp() override {
    Require(daemon_.Apply(R"(
        timezone: America/New_York
        shifts: [{name: Day, start: "07:00"}, {name: Night, start: "19:00"}]
        tools:
        - {name: A, tool_set: Etch}
        - {name: B, tool_set: Etch, modules: {name: M}}
        - {name: C, tool_set: Litho})"));
    daemon_.Send({StateEvent("00:00", "A", "PRD"), StateEvent("10:00", "A", "5300"),
                  StateEvent("2024-03-11T00:00:00Z", "A", "SBY"), StateEvent("00:00", "B/M", "PRD"),
                  StateEvent("01:00", "B/M", "5300"), StateEvent("02:00", "B/M", "PRD"),
                  StateEvent("03:00", "B/M", "5300"), StateEvent("04:00", "B/M", "NST")});
    daemon_.Restart();
    *request_.mutable_period() = Between("00:00", "2024-04-10T00:00:00Z");
  }

  absl::StatusOr<std::vector<v1::Report>> Reports() const {
    std::vector<v1::Report> reports;
    RETURN_IF_ERROR(
        ForEachPage<v1::ListReportsResponse>(daemon_.client(), request_, [&](const auto& page) {
          reports.insert(reports.end(), page.reports().begin(), page.reports().end());
          return absl::OkStatus();
        }));
    return reports;
  }

  TestDaemon daemon_;
  v1::ListReportsRequest request_;
};

TEST_F(BucketsTest, AddUpToTheWholeForEveryEntityAcrossPages) {
  const std::vector<v1::Report> wholes = Require(Reports());
  request_.set_page_size(7);
  for (const auto& [by, count] : {std::pair(v1::BUCKET_SHIFT, 75), std::pair(v1::BUCKET_DAY, 38),
                                  std::pair(v1::BUCKET_WEEK, 7), std::pair(v1::BUCKET_MONTH, 2)}) {
    request_.set_by(by);
    const std::vector<v1::Report> parts = Require(Reports());
    ASSERT_EQ(parts.size(), wholes.size() * count);
    for (size_t entity = 0; entity < wholes.size(); ++entity) {
      double down = 0;
      int64_t failures = 0;
      for (const v1::Report& part : absl::MakeSpan(parts).subspan(entity * count, count)) {
        EXPECT_EQ(part.entity(), wholes[entity].entity());
        down += part.quantities().unscheduled_down_hours();
        failures += part.quantities().uptime_equipment_failures();
      }
      EXPECT_NEAR(down, wholes[entity].quantities().unscheduled_down_hours(), 1e-9);
      EXPECT_EQ(failures, wholes[entity].quantities().uptime_equipment_failures());
    }
  }
}

TEST_F(BucketsTest, TheNightOfTheClockChangeIsAnHourShort) {
  request_.add_entities("A");
  request_.set_by(v1::BUCKET_SHIFT);
  const v1::Report night = Require(Reports()).at(12);
  EXPECT_EQ(night.bucket(), "2024-03-09 Night");
  EXPECT_EQ(night.quantities().total_hours(), 11);
}

TEST_F(BucketsTest, ARollingWindowForgetsAFailureAfterItsWeeks) {
  request_.add_entities("A");
  request_.set_rolling_weeks(4);
  std::vector<int64_t> failures;
  for (const v1::Report& window : Require(Reports()))
    failures.push_back(window.quantities().failures());
  // The failure is on Monday 4 March at 05:00 in New York, just after the first window ends.
  EXPECT_THAT(failures, ElementsAre(0, 1, 1, 1, 1, 0, 0));
}

TEST_F(BucketsTest, AToolSetIsPooledByQuantityAndNotByAveragingMetrics) {
  request_.set_tool_set("etch");
  const v1::Report pool = Require(Reports()).at(0);
  EXPECT_THAT(pool.members(), ElementsAre("A", "B"));
  EXPECT_EQ(pool.metrics().mtbf_p().value(), (10 + 2) / 3.0);

  request_.set_tool_set("Implant");
  EXPECT_THAT(Reports().status().ToString(), HasSubstr("try Etch, Litho"));
  request_.clear_tool_set();
  request_.set_pool(true);
  request_.add_entities("A");
  request_.add_entities("B/M");
  EXPECT_EQ(Require(Reports()).at(0).quantities().failures(), 3);
  request_.add_entities("B");
  EXPECT_THAT(Reports().status().ToString(), HasSubstr("count twice"));
}

TEST_F(BucketsTest, TooManyAreRefused) {
  request_.set_by(v1::BUCKET_SHIFT);
  request_.mutable_period()->mutable_from()->Clear();
  EXPECT_THAT(Reports().status().ToString(), HasSubstr("more than 10000"));
}

TEST_F(BucketsTest, ABadShiftIsRefusedWithItsPlace) {
  const auto error = [&](const std::string& second) {
    return std::string(
        daemon_.Apply("shifts: [{name: A, start: '06:00'}, " + second + "]").status().message());
  };
  for (const char* start : {"24:00", "6 pm", "''", "12:60", "06:00"}) {
    EXPECT_THAT(error(std::string("{name: B, days: sun, start: ") + start + "}"),
                StartsWith("shifts[1].start: "));
  }
  EXPECT_THAT(error("{start: '18:00'}"), StartsWith("shifts[1].name: "));
}

}  // namespace
}  // namespace fabtrack::test
