#include "clients/cli/output/health.h"

#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/text.h"
#include "proto/support/enum_name.h"

namespace fabtrack::cli {
namespace {

constexpr Style kAlarming = "1;31";
constexpr Style kWorrying = "33";

std::string Whole(double number) { return absl::StrFormat("%.0f", std::floor(number)); }
std::string Chance(double share) { return absl::StrFormat("%.1f%%", 100 * share); }

Cell ScoreCell(const v1::Health& health) {
  if (!health.has_score()) return "none";
  return {Whole(health.score()), health.score() < 70 ? kWorrying : ""};
}

std::string AgeOf(const v1::Health& health) {
  if (!health.has_age_hours()) return "";
  return absl::StrCat(health.has_renew_time() ? "" : "over ", Whole(health.age_hours()));
}

void WriteSensors(const v1::Health& health, std::ostream& out, bool colour) {
  Table table({{"Sensor"},
               {"Value", Align::kRight},
               {"Target", Align::kRight},
               {"Half-width", Align::kRight},
               {"z", Align::kRight},
               {"Zone"},
               {"Own score", Align::kRight},
               {""}});
  for (const v1::SensorHealth& sensor : health.sensors()) {
    Style style = sensor.zone() == v1::SensorHealth::ZONE_WARNING ? kWorrying : "";
    if (sensor.zone() == v1::SensorHealth::ZONE_DANGEROUS) style = kAlarming;
    table.AddRow({sensor.sensor(),
                  Significant(sensor.value()),
                  Significant(sensor.target()),
                  Significant(sensor.half_width()),
                  absl::StrFormat("%+.2f", sensor.z()),
                  {ShortName(v1::SensorHealth::Zone_descriptor(), sensor.zone()), style},
                  Whole(sensor.score()),
                  sensor.blamed() ? "to blame" : ""});
  }
  table.Write(out, colour);
}

std::string AdviceOf(const v1::Prognosis& prognosis) {
  if (!prognosis.has_best_wait_periods()) return "none; running to failure is no dearer";
  if (prognosis.best_wait_periods() == 1) return "now";
  return absl::StrCat("in ", Significant(prognosis.best_wait_periods() * prognosis.period_hours()),
                      " productive h, if no further reading came");
}

}  // namespace

void WriteHealthTable(const v1::ListHealthResponse& list, absl::TimeZone zone, std::ostream& out,
                      bool colour) {
  if (list.healths().empty()) {
    out << "No readings yet. Send some, or use `fabtrack health import`.\n";
    return;
  }
  Table table({{"Entity"},
               {"Score", Align::kRight},
               {"Age (h)", Align::kRight},
               {absl::StrCat("As of (", zone.name(), ")")},
               {"To blame"},
               {"Notes"}});
  for (const v1::Health& health : list.healths()) {
    std::vector<std::string> blamed;
    for (const v1::SensorHealth& sensor : health.sensors()) {
      if (sensor.blamed()) blamed.push_back(sensor.sensor());
    }
    table.AddRow({health.entity(), ScoreCell(health), AgeOf(health),
                  health.has_time() ? LocalTime(health.time(), zone) : "",
                  absl::StrJoin(blamed, ", "), health.notes().empty() ? "" : health.notes(0)});
  }
  table.Write(out, colour);
}

void WritePrognosis(const v1::GetPrognosisResponse& response, absl::TimeZone zone,
                    std::ostream& out, bool colour) {
  const v1::Health& health = response.health();
  Table facts({{""}, {""}});
  facts.AddRow({"Entity", {health.entity(), kBold}});
  facts.AddRow({"Score", ScoreCell(health)});
  if (health.has_mci()) facts.AddRow({"MCI", Rounded(health.mci())});
  if (health.has_time())
    facts.AddRow({"As of", LocalTime(health.time(), zone) + " " + zone.name()});
  if (health.has_age_hours()) facts.AddRow({"Age", AgeOf(health) + " productive h"});
  if (response.has_prognosis()) {
    const v1::Prognosis& prognosis = response.prognosis();
    facts.AddRow({"Alarm boundary",
                  prognosis.boundary() > 0 ? Whole(prognosis.boundary()) : "none at this age"});
    facts.AddRow({"Chance of failure",
                  absl::StrCat(Chance(prognosis.failure_probability()), " within ",
                               Significant(prognosis.horizon_hours()), " productive h")});
    facts.AddRow({"Remaining life", prognosis.has_remaining_life_hours()
                                        ? Whole(prognosis.remaining_life_hours()) + " productive h"
                                        : "beyond the model's horizon"});
    facts.AddRow({"Cheapest PM",
                  {AdviceOf(prognosis), prognosis.best_wait_periods() == 1 ? kAlarming : ""}});
    facts.AddRow(
        {"Model", absl::StrCat(health.program(), ", version ", prognosis.model_version())});
  }
  facts.Write(out, colour);
  if (health.sensors().empty()) return;
  out << '\n';
  WriteSensors(health, out, colour);
}

void WriteLimits(const v1::LearnLimitsResponse& response, std::ostream& out, bool colour) {
  Table table({{"Entity"},
               {"Recipe"},
               {"Sensor"},
               {"Target", Align::kRight},
               {"Half-width", Align::kRight}});
  for (const auto& learned : response.entities()) {
    for (const v1::SensorLimit& limit : learned.limits()) {
      table.AddRow({learned.entity(), limit.recipe(), limit.sensor(), Significant(limit.target()),
                    Significant(limit.half_width())});
    }
  }
  table.Write(out, colour);
  out << (response.revision() == 0
              ? "Nothing was stored.\n"
              : absl::StrCat("Stored at revision ", response.revision(), ".\n"));
}

void WriteModel(const v1::HealthModel& model, std::ostream& out, bool colour) {
  out << "Version " << model.version() << " of " << Printable(model.program())
      << (model.usable() ? " is in use" : " is not in use") << ". Lives: " << model.lives()
      << ", of which " << model.failures() << " failed.\n";
  if (!model.has_ageing()) return;
  out << "The chances of decline grow by " << absl::StrFormat("%.3g", 100 * model.ageing())
      << "% a period. At age 0 they are:\n\n";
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
  out << absl::StrFormat(
      "\nOn %d lives, the health rule costs %.0f%% of the best fixed age.\n", result.lives(),
      100 * result.policies(0).cost_per_period() / result.policies(1).cost_per_period());
}

}  // namespace fabtrack::cli
