#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "core/health/assessment.h"
#include "core/health/capability.h"

namespace fabtrack::health {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Gives sensors "a", "b" and so on the values of each row; NaN leaves one out.
std::vector<Reading> ReadingsOf(const std::vector<std::vector<double>>& rows) {
  std::vector<Reading> readings;
  for (const std::vector<double>& row : rows) {
    Reading& reading = readings.emplace_back(Reading{std::ssize(readings)});
    for (size_t i = 0; i < row.size(); ++i) {
      if (IsUsable(row[i]))
        reading.sensors.emplace_back(std::string(1, static_cast<char>('a' + i)), row[i]);
    }
  }
  return readings;
}

Limits UnitLimits(int sensors) {
  Limits limits;
  for (int i = 0; i < sensors; ++i) limits[""][std::string(1, static_cast<char>('a' + i))];
  return limits;
}

TEST(ScoreTest, PassesThroughThePapersTwoPoints) {
  EXPECT_NEAR(ScoreOf(1.33), 70, 0.01);
  EXPECT_NEAR(ScoreOf(2), 95, 0.01);
}

TEST(ScoreTest, OneSensorsIndexIsCpm) {
  // Mean 11, variance 1, target 10: Cpm = 6 / (3 sqrt(1 + 1)).
  const Limits limits = {{"", {{"a", {10, 6}}}}};
  EXPECT_NEAR(Assess(ReadingsOf({{10}, {12}}), limits, 10).mci.value(), std::sqrt(2), 1e-9);
}

TEST(ScoreTest, TwoSensorsFollowTheFormulaByHand) {
  // M = [[.04, .02], [.02, .04]] and w = 1/3; the chi-square quantile is -2 ln(.0027).
  const double determinant = (0.04 * 0.04) - std::pow(0.02 * 2 / 3, 2);
  const auto readings = ReadingsOf({{.2, .2}, {.2, .2}, {-.2, -.2}, {.2, -.2}});
  EXPECT_NEAR(Assess(readings, UnitLimits(2), 10).mci.value(),
              std::pow(determinant, -0.25) / std::sqrt(-2 * std::log(0.0027)), 1e-9);
}

TEST(ScoreTest, OneDriftingSensorCannotHideAmongManyAndIsBlamed) {
  std::vector<double> row(20, 0.01);
  row[3] = -1.5;
  row[4] = 0.7;
  const Assessment assessment = Assess(ReadingsOf({row, row}), UnitLimits(20), 10);
  EXPECT_DOUBLE_EQ(assessment.mci.value(), 1 / 4.5);
  std::vector<std::tuple<std::string, Zone, bool>> worst;
  for (int i = 0; i < 3; ++i) {
    const SensorHealth& sensor = assessment.sensors[i];
    worst.emplace_back(sensor.name, sensor.zone(), sensor.blamed);
  }
  EXPECT_THAT(worst, ElementsAre(std::tuple("d", Zone::kDangerous, true),
                                 std::tuple("e", Zone::kWarning, true),
                                 std::tuple("a", Zone::kSafe, false)));
  EXPECT_THAT(NotesOn(assessment, 10), ElementsAre(HasSubstr("only 2 of its 10")));
  EXPECT_THAT(NotesOn(assessment, 2), ElementsAre(HasSubstr("2 readings of 20 sensors")));
}

TEST(ScoreTest, AGapHidesNoSensorAndOneWithNoValueIsDropped) {
  const double gap = std::nan("");
  const Assessment patchy = Assess(ReadingsOf({{gap, 5}, {.1, 5}, {.1, gap}}), UnitLimits(3), 3);
  EXPECT_NEAR(patchy.mci.value(), 1.0 / 15, 1e-9);
  EXPECT_EQ(patchy.sensors[0].value, 5);
  EXPECT_THAT(patchy.patchy, ElementsAre("a", "b"));
  EXPECT_THAT(patchy.dropped, ElementsAre("c"));
}

TEST(ScoreTest, ExtremesStayWithinTheScale) {
  const Assessment perfect = Assess(ReadingsOf({{0, 0}}), UnitLimits(2), 10);
  EXPECT_EQ(perfect.score, 100);
  EXPECT_EQ(perfect.mci, std::nullopt);
  EXPECT_NEAR(Assess(ReadingsOf({{1e100, 1e-170}}), {{"", {{"a", {0, 1e-300}}, {"b", {}}}}}, 10)
                  .score.value(),
              0, 1e-6);
}

TEST(ScoreTest, EachReadingIsScaledByItsOwnRecipe) {
  auto readings = ReadingsOf({{101}, {11}, {7}});
  readings[0].recipe = "hot";
  readings[1].recipe = "cold";
  readings[2].recipe = "new";
  const Limits limits = Combine({{"hot", {{"a", {100, 10}}}}},
                                {{"hot", {{"a", {0, 1}}}}, {"cold", {{"a", {10, 10}}}}});
  const Assessment assessment = Assess(readings, limits, 10);
  EXPECT_NEAR(assessment.mci.value(), 1 / 0.3, 1e-9);
  EXPECT_EQ(assessment.time, readings[1].time);
  EXPECT_THAT(assessment.unlimited, ElementsAre("a"));
}

TEST(LimitsTest, TheBaselineGetsAnIndexOfTwoWithoutItsUselessSensors) {
  std::mt19937 random(1);
  std::normal_distribution noise;
  std::vector<std::vector<double>> rows;
  for (int i = 0; i < 200; ++i) {
    const double shared = noise(random);
    rows.push_back(
        {5 + shared, 900 + (30 * (shared + noise(random))), 0.1, i < 9 ? i : std::nan("")});
  }
  const std::vector<Reading> readings = ReadingsOf(rows);
  std::vector<const Reading*> baseline;
  baseline.reserve(readings.size());
  for (const Reading& reading : readings) baseline.push_back(&reading);
  const LearnedLimits learned = Learn(baseline);
  EXPECT_THAT(learned.constant, ElementsAre("c"));
  EXPECT_THAT(learned.scarce, ElementsAre("d"));
  EXPECT_NEAR(learned.limits.at("a").target, 5, 0.25);
  EXPECT_NEAR(Assess(readings, {{"", learned.limits}}, 200).mci.value(), 2, 1e-9);
}

}  // namespace
}  // namespace fabtrack::health
