// The wear model: a fit, how its time grows, a reading at two ages, and the backtest of a public
// data set through the command line.

#include <cstdlib>
#include <iostream>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "core/wear/fit.h"
#include "core/wear/follower.h"
#include "tests/bench/suites.h"
#include "tests/e2e/programs.h"
#include "tests/support/files.h"
#include "tests/support/fleet/simulated_fleet.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

wear::Model FitWear(const std::vector<wear::Life>& lives) {
  const wear::Fit fit = test::Require(wear::FitModel(lives, {1, 10}, 0, Unwatched)).fit;
  if (!fit.model) throw std::runtime_error(fit.objection);
  return *fit.model;
}

void BenchWearBacktest(Scoreboard& scoreboard) {
  const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) {
    std::cerr << "FD002 is skipped, as FABTRACK_REFERENCE_DATA is not set\n";
    return;
  }
  const test::ScratchFolder folder;
  const std::string packed = absl::StrCat(data, "/cmapss/fd002-lives.csv.gz");
  const std::string path =
      folder.Write("fd002.csv", e2e::Process({"/bin/gzip", "-dc", packed}).Wait().out);
  const double seconds = Seconds([&] {
    const e2e::Outcome outcome =
        e2e::RunFabtrack({"health", "backtest", path, "--pm-cost", "1", "--breakdown-cost", "10"});
    if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
  });
  scoreboard.AtMost("The backtest of C-MAPSS FD002", "260 lives, 21 sensors, 6 recipes", seconds,
                    30, " s");
}

}  // namespace

void BenchPrognosis(Scoreboard& scoreboard) {
  test::FleetDesign design = {.median_life = 200};
  design.gains.resize(21);
  const std::vector<wear::Life> lives = test::SimulateLives(design, 100, 1);
  const double small = MedianSeconds(3, [&](int) { FitWear(lives); });
  scoreboard.AtMost("A fit of the wear model", "100 lives of about 200 periods and 21 sensors",
                    small, 2, " s");
  const std::vector<wear::Life> more = test::SimulateLives(design, 1'000, 1);
  const double large = Seconds([&] { FitWear(more); });
  scoreboard.AtMost("A fit of ten times the readings, for each reading", FormatSeconds(large),
                    large / (10 * small), 1.5, "x");

  const wear::Model model = FitWear(lives);
  wear::Follower follower(model);
  const auto follow = [&](int) {
    for (int i = 0; i < 10'000; ++i) follower.Step({&lives[0].readings[i % 50], 1});
  };
  const double young = MedianSeconds(5, follow);
  Samples(90, follow);
  const double old = MedianSeconds(5, follow);
  scoreboard.AtMost("A reading after a million, to one of the first",
                    FormatSeconds(old) + " for 10,000", old / young, 1.5, "x");
  BenchWearBacktest(scoreboard);
}

}  // namespace fabtrack::bench
