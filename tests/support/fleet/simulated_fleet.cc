#include "tests/support/fleet/simulated_fleet.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "absl/strings/str_cat.h"
#include "core/stats/random.h"

namespace fabtrack::test {
namespace {

// By the method of Box and Muller, since the standard library's differs from one to the next.
double DrawNormal(stats::Random& random) {
  const double radius = std::sqrt(-2 * std::log(stats::DrawUniform(random)));
  return radius * std::cos(2 * std::numbers::pi * stats::DrawUniform(random));
}

wear::Life SimulateLife(const FleetDesign& design, const std::vector<double>& gains,
                        stats::Random& random) {
  const double worn_out = design.median_life * std::exp(design.life_spread * DrawNormal(random));
  const double sudden = stats::DrawExponential(random) / std::max(design.sudden_hazard, 1e-12);
  const double final_damage = 1 + (0.05 * DrawNormal(random));
  std::vector<double> levels;
  while (levels.size() < gains.size()) {
    levels.push_back((100.0 * (levels.size() + 1)) + (design.start_spread * DrawNormal(random)));
  }
  wear::Life life = {.length = std::ceil(std::min(worn_out, sudden))};
  for (int64_t period = 1; period <= life.periods() + 1; ++period) {
    const uint64_t recipe = random() % design.recipes;
    const double damage = final_damage * std::pow(period / worn_out, 3);
    health::Reading reading = {period, absl::StrCat("r", recipe)};
    for (size_t i = 0; i < gains.size(); ++i) {
      reading.sensors.emplace_back(
          absl::StrCat("s", absl::Dec(i, absl::kZeroPad2)),
          levels[i] + (50.0 * recipe) + (gains[i] * damage) + DrawNormal(random));
    }
    life.readings.push_back(std::move(reading));
  }
  return life;
}

}  // namespace

std::vector<wear::Life> SimulateLives(const FleetDesign& design, int count, uint64_t seed) {
  stats::Random random = stats::StreamOf({seed});
  std::vector<wear::Life> lives;
  for (int i = 0; i < count; ++i) {
    const bool is_other = i % 2 == 1 && !design.other_gains.empty();
    lives.push_back(SimulateLife(design, is_other ? design.other_gains : design.gains, random));
  }
  return lives;
}

wear::Life CutShort(wear::Life life, double pm_age) {
  if (life.length <= pm_age) return life;
  std::erase_if(life.readings, [&](const health::Reading& each) { return each.time > pm_age; });
  life.length = pm_age;
  life.ending = wear::Ending::kPm;
  return life;
}

}  // namespace fabtrack::test
