#include "clients/cli/support/time_options.h"

#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "clients/cli/output/times.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace fabtrack::cli {
namespace {

using ::testing::HasSubstr;

class Periods : public testing::Test {
 protected:
  // The period in UTC, or the usage error.
  std::string Resolve(const std::map<std::string, std::vector<std::string>>& given) {
    const auto options = PeriodOptions::Parse(Arguments(given));
    const absl::StatusOr<v1::Period> period =
        options.ok() ? options->Resolve(clock, Context({}, {err, err})) : options.status();
    if (period.ok()) return UtcTime(period->from()) + " " + UtcTime(period->to());
    EXPECT_TRUE(IsUsageError(period.status()));
    return std::string(period.status().message());
  }

  PlantClock clock = {.now = absl::FromUnixSeconds(1'735'689'600),  // The start of 2025.
                      .zone = LoadPlantZone("Europe/Berlin").value()};
  std::ostringstream err;
};

TEST(PlantZone, IsANameAndNeverAPath) {
  EXPECT_TRUE(LoadPlantZone("Asia/Taipei").ok());
  EXPECT_FALSE(LoadPlantZone("Asia/../Asia/Taipei").ok());
  EXPECT_FALSE(LoadPlantZone("/usr/share/zoneinfo/Asia/Taipei").ok());
}

TEST_F(Periods, EndNowByDefault) {
  EXPECT_EQ(Resolve({{"--from", {"2024-03-04T08:00+08:00"}}}),
            "2024-03-04T00:00:00Z 2025-01-01T00:00:00Z");
  EXPECT_EQ(Resolve({{"--last", {"13w"}}}), "2024-10-02T00:00:00Z 2025-01-01T00:00:00Z");
}

TEST_F(Periods, CountALengthBackFromTheEnd) {
  EXPECT_EQ(Resolve({{"--last", {"30m"}}, {"--to", {"2024-03-04T12:00Z"}}}),
            "2024-03-04T11:30:00Z 2024-03-04T12:00:00Z");
}

TEST_F(Periods, ReadLocalTimesInThePlantsZone) {
  EXPECT_EQ(Resolve({{"--from", {"2024-03-31"}}, {"--to", {"2024-03-31 12:00:00.25"}}}),
            "2024-03-30T23:00:00Z 2024-03-31T10:00:00.25Z");
  EXPECT_EQ(err.str(), "");
}

TEST_F(Periods, SayWhenTheyFallBackOnUtc) {
  clock.zone.reset();
  EXPECT_EQ(Resolve({{"--from", {"2024-03-31"}}}), "2024-03-31T00:00:00Z 2025-01-01T00:00:00Z");
  EXPECT_THAT(err.str(), HasSubstr("read as UTC"));
}

TEST_F(Periods, RefuseSkippedAndRepeatedLocalTimes) {
  EXPECT_THAT(Resolve({{"--from", {"2024-03-31 02:30"}}}), HasSubstr("does not exist"));
  EXPECT_THAT(Resolve({{"--from", {"2024-10-27 02:30"}}}),
              HasSubstr("write 2024-10-27T02:30:00+02:00 or 2024-10-27T02:30:00+01:00"));
}

TEST_F(Periods, RefuseWhatIsNoPeriod) {
  EXPECT_THAT(Resolve({}), HasSubstr("either --from TIME or --last"));
  EXPECT_THAT(Resolve({{"--from", {"now"}}, {"--last", {"1d"}}}), HasSubstr("either"));
  EXPECT_THAT(Resolve({{"--from", {"now"}}}), HasSubstr("the period is empty"));
  EXPECT_THAT(Resolve({{"--from", {"3/4/2024"}}}), HasSubstr("is not a time"));
  EXPECT_THAT(Resolve({{"--last", {"13"}}}), HasSubstr("is not a length"));
  EXPECT_THAT(Resolve({{"--last", {"200000w"}}}), HasSubstr("before the year 1"));
}

}  // namespace
}  // namespace fabtrack::cli
