#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "core/health/fit.h"
#include "core/health/prognosis.h"
#include "tests/support/value.h"

namespace fabtrack::health {
namespace {

using test::Require;

// The ageing rule as it is written down, one period at a time.
void AgeOnce(double ageing, Row& row) {
  const auto peak = std::ranges::max_element(row) - row.begin();
  const double below = std::accumulate(row.begin(), row.begin() + peak, 0.0);
  const double rest = std::accumulate(row.begin() + peak, row.end(), 0.0);
  const double moved = std::min(below * ageing, rest);
  for (int band = 0; band <= kBestBand && below > 0; ++band) {
    row[band] += band < peak ? moved * row[band] / below : -moved * row[band] / rest;
  }
}

// Starts in band 5. Three lives in ten get a PM at a random age.
std::vector<Life> LivesOf(const Chain& chain, int count) {
  std::mt19937 random(7);
  std::vector<Life> lives(count);
  for (Life& life : lives) {
    const size_t pm_age = random() % 10 < 3 ? 1 + (random() % 80) : SIZE_MAX;
    Matrix matrix = chain.young;
    for (Band band = 5; !life.failed && life.bands.size() < pm_age;) {
      life.bands.emplace_back(band);
      for (Band each = 1; each <= 5; ++each) AgeOnce(chain.ageing, matrix[each]);
      band = std::discrete_distribution(matrix[band].begin(), matrix[band].end())(random);
      life.failed = band == kFailed;
    }
    life.length = life.bands.size() + 1.0;
  }
  return lives;
}

Chain Ladder(double ageing) {
  Chain chain = {.ageing = ageing};
  chain.young[5] = {0, 0, 0, 0, 0.05, 0.95};
  for (Band band = 1; band <= 4; ++band) {
    chain.young[band][band - 1] = 0.06;
    chain.young[band][band] = 0.84;
    chain.young[band][band + 1] = 0.10;
  }
  return chain;
}

TEST(ChainTest, ScoresFallIntoBandsOfFive) {
  EXPECT_THAT((std::array{BandOf(0), BandOf(4.99), BandOf(5), BandOf(95), BandOf(100)}),
              testing::ElementsAre(1, 1, 2, 20, 20));
}

TEST(ChainTest, AgeingMovesMassBelowThePeakAndNeverTooMuch) {
  Row row = {0.1, 0.1, 0.6, 0.2};
  AgeRow(0.5, 1, row);
  EXPECT_THAT(row, testing::Pointwise(testing::DoubleNear(1e-12), Row{0.15, 0.15, 0.525, 0.175}));
  row = {0.3, 0.3, 0.4};
  AgeRow(0.9, 1, row);
  EXPECT_THAT(row, testing::Pointwise(testing::DoubleNear(1e-12), Row{0.5, 0.5, 0}));
}

TEST(ChainTest, AJumpOfManyPeriodsEqualsAsManySteps) {
  std::mt19937 random(1);
  for (int run = 0; run < 100; ++run) {
    Row young;
    for (double& chance : young) chance = std::pow(std::uniform_real_distribution()(random), 8);
    const double sum = std::accumulate(young.begin(), young.end(), 0.0);
    for (double& chance : young) chance /= sum;
    const double ageing = std::pow(10, -(run % 4)) / 2;
    Row stepped = young;
    const int periods = static_cast<int>(random() % 1'000);
    for (int i = 0; i < periods; ++i) AgeOnce(ageing, stepped);
    AgeRow(ageing, periods, young);
    EXPECT_THAT(young, testing::Pointwise(testing::DoubleNear(1e-9), stepped)) << run;
  }
}

TEST(FitTest, RecoversAKnownChainFromLivesOfWhichSomeAreCensored) {
  for (const double ageing : {0.0, 0.01}) {
    const Chain truth = Ladder(ageing);
    const Chain fitted =
        Require(FitChain(LivesOf(truth, ageing == 0 ? 100 : 1'000), Unwatched)).chain.value();
    EXPECT_NEAR(fitted.ageing, ageing, 0.001);  // About three standard errors.
    for (Band band = 1; band <= 5; ++band) {
      EXPECT_THAT(fitted.young[band],
                  testing::Pointwise(testing::DoubleNear(0.015), truth.young[band]))
          << ageing << " " << band;
    }
  }
}

TEST(FitTest, CensoredLivesAreNoFailuresAndTooFewGiveNoChain) {
  std::vector<Life> lives(50, {.bands = {9, 8, 8}, .length = 3.5});
  for (int i = 0; i < 4; ++i) lives[i].failed = true;
  lives[4] = {.bands = {9, std::nullopt}, .length = 2.5, .failed = true};
  const Fit few = Require(FitChain(lives, Unwatched));
  EXPECT_EQ(few.failures, 4);
  EXPECT_FALSE(few.chain);

  lives[5].failed = true;
  const Chain chain = Require(FitChain(lives, Unwatched)).chain.value();
  EXPECT_GT(chain.young[2][kFailed], 0.01) << "a bad band that was never seen is not safe";
  EXPECT_TRUE(absl::IsCancelled(FitChain(lives, [](double) { return false; }).status()));
}

// From band 2 half go to band 1 in each period; from there half fail.
Chain TwoSteps() {
  Chain chain;
  chain.young[2] = {0, 0.5, 0.5};
  chain.young[1] = {0.5, 0.5};
  for (Band band = 3; band <= kBestBand; ++band) chain.young[band][band] = 1;
  return chain;
}

TEST(PrognosisTest, TheCostsOfASmallChainAreThoseWorkedByHand) {
  // P(T <= k) is 0, 1/4, 1/2, and E[min(k, T)] is 1, 2, 2.75.
  const Prognosis young = Foresee(TwoSteps(), {1, 3}, 2, 1);
  EXPECT_DOUBLE_EQ(young.curve[0].cost, 1.0 / 2);
  EXPECT_DOUBLE_EQ(young.curve[1].cost, 1.5 / 3);
  EXPECT_DOUBLE_EQ(young.curve[2].cost, 2 / 3.75);
  EXPECT_DOUBLE_EQ(young.curve[2].failure_probability, 0.5);
  EXPECT_NEAR(young.remaining_life.value(), 4, 1e-6);

  const Costs remaining = {1, 3, CostRule::kRemaining};
  EXPECT_DOUBLE_EQ(Foresee(TwoSteps(), remaining, 2, 1).curve[2].cost, 2 / 2.75);
  EXPECT_EQ(Foresee(TwoSteps(), remaining, 2, 1).best_wait, 3);  // 1, .75, .727, .731
  EXPECT_EQ(Foresee(TwoSteps(), remaining, 1, 1).best_wait, std::nullopt);
}

TEST(PrognosisTest, TheChainAgesAlongTheWay) {
  Chain chain = {.ageing = 1};
  for (Band band = 1; band <= kBestBand; ++band) chain.young[band] = {0.05, 0.95};
  // The hazard is 0.1 at age 1, and 0.2 at age 2.
  EXPECT_NEAR(Foresee(chain, {}, 1, 1).curve[1].failure_probability, 1 - (0.9 * 0.8), 1e-12);
}

TEST(PrognosisTest, TheBoundaryIsTheBestBandThatIsDue) {
  // With K = 1, band 2 waits while 1/(m+1) > 2/(m+4), and band 1 while 1.5/(m+1) > 2/(m+2).
  EXPECT_EQ(Alarm(TwoSteps(), {1, 2}).Boundary(1), 0);
  EXPECT_EQ(Alarm(TwoSteps(), {1, 2}).Boundary(4), 10);
  EXPECT_EQ(Foresee(TwoSteps(), {1, 2}, 2, 4).best_wait, 1);
  EXPECT_EQ(Foresee(TwoSteps(), {1, 2}, 20, 4).remaining_life, std::nullopt);
}

}  // namespace
}  // namespace fabtrack::health
