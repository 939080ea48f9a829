#include "core/e10/bounds.h"

#include <gtest/gtest.h>

#include <cmath>

#include "core/e10/metrics.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::e10 {
namespace {

using test::Require;

// What the standard's tables multiply a measured MTBF by, or with no failures the exposure.
double Factor(const std::string& table, int failures, double confidence) {
  Bounds bounds = Require(Bounds::At(confidence));
  if (table == "lower_time_censored") return bounds.Lower(std::max(failures, 1), failures);
  if (table == "lower_failure_censored") return bounds.LowerAtFailure(failures, failures).value();
  if (table == "upper") return bounds.Upper(failures, failures).value();
  return bounds.ExposureToShow(1, failures);
}

TEST(BoundsTest, MatchAllFactorsThatTheStandardPrints) {
  const auto rows = test::ParseCsv(
      test::ReadFile(FABTRACK_SOURCE_DIR "/tests/data/e10-example/bound-factors.csv"));
  ASSERT_EQ(rows.size(), 442);
  for (const test::CsvRow& row : rows) {
    std::string printed = row.at("printed");
    if (row.at("misprint") == "yes") printed = row.at("confidence") == "0.9" ? "27.05" : "29.06";
    const double last_digit = std::pow(10, 1.0 + printed.find('.') - printed.size());
    EXPECT_NEAR(
        Factor(row.at("factor"), std::stoi(row.at("failures")), std::stod(row.at("confidence"))),
        std::stod(printed), 1.5 * last_digit)
        << row.at("factor") << " " << row.at("failures") << " " << row.at("confidence");
  }
}

TEST(BoundsTest, MatchTheStandardsExamples) {
  Bounds bounds = Require(Bounds::At(0.9));
  EXPECT_NEAR(bounds.Lower(1200, 6), 114, 0.5);
  EXPECT_NEAR(bounds.Upper(1200, 6).value(), 381, 0.5);
  EXPECT_NEAR(bounds.Lower(1200, 0), 521, 0.5);
  EXPECT_NEAR(Require(Bounds::At(0.8)).ExposureToShow(400, 4), 2688, 0.5);
}

TEST(BoundsTest, RefuseAConfidenceThatIsNoProbability) {
  for (const double confidence : {90.0, 1.0, 0.1, -1.0, std::nan("")}) {
    EXPECT_FALSE(Bounds::At(confidence).ok()) << confidence;
  }
}

TEST(MetricsTest, AZeroDenominatorLeavesOnlyTheLowerBounds) {
  Bounds bounds = Require(Bounds::At(0.9));
  int lower_bounds = 0;
  for (const Metric& metric : kMetrics) {
    const Estimate estimate = Evaluate(metric, {.uptime_hours = 5}, bounds);
    EXPECT_FALSE(estimate.value || estimate.upper) << metric.name;
    lower_bounds += estimate.lower ? 1 : 0;
  }
  EXPECT_EQ(lower_bounds, 8);
}

}  // namespace
}  // namespace fabtrack::e10
