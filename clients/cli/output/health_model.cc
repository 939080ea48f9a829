#include "clients/cli/output/health_model.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/health.h"
#include "clients/cli/output/table.h"
#include "clients/cli/support/text.h"

namespace fabtrack::cli {
namespace {

void WriteChain(const v1::HealthModel& model, std::ostream& out, bool colour) {
  out << "\nIn the chain, the chances of decline grow by "
      << absl::StrFormat("%.3g", 100 * model.ageing()) << "% a period. At age 0 they are:\n\n";
  Table table({{"Score"},
               {"Fails", Align::kRight},
               {"Worse", Align::kRight},
               {"Same", Align::kRight},
               {"Better", Align::kRight}});
  for (int band = model.rows_size(); band >= 1; --band) {
    const auto& chances = model.rows(band - 1).chances();
    const auto same = chances.begin() + band;
    table.AddRow({absl::StrCat(5 * (band - 1), " to ", 5 * band), Chance(chances[0]),
                  Chance(std::accumulate(chances.begin() + 1, same, 0.0)), Chance(*same),
                  Chance(std::accumulate(same + 1, chances.end(), 0.0))});
  }
  table.Write(out, colour);
}

void WriteWearModel(const v1::WearModel& wear, std::ostream& out, bool colour) {
  constexpr int kShownSensors = 8;
  out << "\nThe sensors foretold " << wear.worn_failures() << " of the " << wear.failures()
      << " failures, and PMs forestalled " << wear.forestalled_lives() << " more. Wear counts from "
      << (wear.baseline() == v1::WearModel::BASELINE_OWN_START ? "each life's own start"
                                                               : "the fleet's healthy level")
      << ".\n\n";
  Table table({{"Failure mode", Align::kRight},
               {"Sensor"},
               {"Wear at failure", Align::kRight},
               {"Shift (standard deviations)", Align::kRight}});
  for (int mode = 0; mode < wear.modes_size(); ++mode) {
    for (int i = 0; i < std::min(kShownSensors, wear.modes(mode).sensors_size()); ++i) {
      const v1::WearModel::Mode::Sensor& sensor = wear.modes(mode).sensors(i);
      table.AddRow({absl::StrCat(mode + 1), sensor.sensor(), Chance(sensor.share()),
                    absl::StrFormat("%+.1f", WithoutMinusZero(sensor.shift()))});
    }
  }
  table.Write(out, colour);
}

}  // namespace

std::string WordsFor(v1::HealthMethod method) {
  if (method == v1::HEALTH_METHOD_WEAR) return "the wear model";
  if (method == v1::HEALTH_METHOD_CHAIN) return "the chain";
  return method == v1::HEALTH_METHOD_FIXED_AGE ? "the fixed age" : "PM intervals";
}

void WriteModel(const v1::HealthModel& model, std::ostream& out, bool colour) {
  out << "Version " << model.version() << " of " << Printable(model.program())
      << (model.usable() ? " is in use" : " is not in use") << ". Lives: " << model.lives()
      << ", of which " << model.failures() << " failed.\n";
  if (model.usable()) {
    out << "PMs go by " << WordsFor(model.method()) << ": " << Printable(model.reason()) << ".\n";
  }
  if (model.has_fixed_age_periods()) {
    out << "The best fixed age is " << Significant(model.fixed_age_periods()) << " periods.\n";
  }
  if (!model.wear().modes().empty()) WriteWearModel(model.wear(), out, colour);
  if (model.has_ageing()) WriteChain(model, out, colour);
}

void WriteBacktest(const v1::BacktestResult& result, std::ostream& out, bool colour) {
  Table table({{"Policy"},
               {"Cost per 1,000 periods", Align::kRight},
               {"Failures", Align::kRight},
               {"PMs", Align::kRight},
               {"Mean life (periods)", Align::kRight}});
  for (const v1::BacktestResult::Policy& policy : result.policies()) {
    table.AddRow({policy.name(), Rounded(1000 * policy.cost_per_period()),
                  absl::StrCat(policy.failures()), absl::StrCat(policy.pms()),
                  Rounded(policy.mean_life_periods())});
  }
  table.Write(out, colour);
  const auto share = [&](int policy, int of) {
    return 100 * result.policies(policy).cost_per_period() / result.policies(of).cost_per_period();
  };
  // The policies come in a fixed order. A result that an earlier release stored ends at foresight.
  constexpr int kFixedAge = 1;
  constexpr int kForesight = 3;
  constexpr int kAdvised = 5;
  if (result.policies_size() <= kAdvised) {
    out << absl::StrFormat("\nOn %d lives, the health rule costs %.0f%% of the best fixed age.\n",
                           result.lives(), share(0, kFixedAge));
    return;
  }
  out << absl::StrFormat(
      "\nOn %d lives, the advice costs %.0f%% of the best fixed age, and %.0f%% of foresight.\n",
      result.lives(), share(kAdvised, kFixedAge), share(kAdvised, kForesight));
  for (int i = 0; i < result.choices_size(); ++i) {
    const v1::BacktestResult::Choice& choice = result.choices(i);
    out << "From the " << (i == 0 ? "first" : "second") << " half "
        << (choice.method() == v1::HEALTH_METHOD_UNSPECIFIED
                ? "there is no advice; costed as the fixed age"
                : "it chose " + WordsFor(choice.method()))
        << ": " << Printable(choice.reason()) << ".\n";
  }
  if (result.has_interval_coverage()) {
    out << "The wear model's 90% intervals held the true remaining life "
        << Chance(result.interval_coverage()) << " of the time.\n";
  }
}

}  // namespace fabtrack::cli
