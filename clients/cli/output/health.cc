#include "clients/cli/output/health.h"

#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/health_model.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/text.h"
#include "proto/support/enum_name.h"

namespace fabtrack::cli {
namespace {

constexpr Style kAlarming = "1;31";
constexpr Style kWorrying = "33";

std::string Whole(double number) { return absl::StrFormat("%.0f", std::floor(number)); }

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

// Returns the 90% interval of the remaining life in productive hours, or "" if there is none.
std::string LifeLeftOf(const v1::Health& health) {
  if (!health.has_remaining_life_low_hours()) return "";
  return absl::StrCat(Significant(health.remaining_life_low_hours()),
                      health.has_remaining_life_high_hours()
                          ? " to " + Significant(health.remaining_life_high_hours())
                          : " or more");
}

std::string WordsForRisk(const v1::FailureRisk& risk, absl::TimeZone zone) {
  return absl::StrCat(Chance(risk.failure_probability()), " before ",
                      risk.pm_class().empty() ? "" : "the next " + risk.pm_class() + " on ",
                      LocalTime(risk.time(), zone), ", about ",
                      Whole(risk.productive_hours() + 0.5), " productive h from now");
}

void AddPrognosis(const v1::Health& health, const v1::Prognosis& prognosis, absl::TimeZone zone,
                  Table& facts) {
  if (prognosis.has_wear_index()) {
    facts.AddRow({"Wear", absl::StrFormat("%.0f%%", 100 * prognosis.wear_index())});
  } else {
    facts.AddRow({"Alarm boundary",
                  prognosis.boundary() > 0 ? Whole(prognosis.boundary()) : "none at this age"});
  }
  facts.AddRow(
      {"Chance of failure", absl::StrCat(Chance(prognosis.failure_probability()), " within ",
                                         Significant(prognosis.horizon_hours()), " productive h")});
  if (prognosis.has_risk_before()) facts.AddRow({"", WordsForRisk(prognosis.risk_before(), zone)});
  if (prognosis.has_risk_before_next_pm()) {
    facts.AddRow({"", WordsForRisk(prognosis.risk_before_next_pm(), zone)});
  }
  facts.AddRow(
      {"Remaining life", prognosis.has_remaining_life_median_hours()
                             ? absl::StrCat(Significant(prognosis.remaining_life_median_hours()),
                                            " productive h; 90% interval ", LifeLeftOf(health))
                             : "beyond the model's horizon"});
  facts.AddRow({prognosis.lead_time_hours() > 0 ? "Order the PM" : "Cheapest PM",
                {AdviceOf(prognosis), prognosis.best_wait_periods() == 1 ? kAlarming : ""}});
  facts.AddRow({"Model", absl::StrCat(health.program(), ", version ", prognosis.model_version())});
}

void WriteDrivers(const v1::Prognosis& prognosis, std::ostream& out, bool colour) {
  Table table({{"Sensor"},
               {"Adds to wear", Align::kRight},
               {"Last period", Align::kRight},
               {"Smoothed", Align::kRight},
               {"Healthy", Align::kRight},
               {"At failure", Align::kRight}});
  for (const v1::WearDriver& driver : prognosis.drivers()) {
    table.AddRow({driver.sensor(), Chance(driver.share()), Significant(driver.value()),
                  Significant(driver.smoothed()), Significant(driver.healthy()),
                  Significant(driver.at_failure())});
  }
  table.Write(out, colour);
}

}  // namespace

std::string Chance(double share) {
  return absl::StrFormat("%.1f%%", WithoutMinusZero(100 * share));
}

void WriteHealthTable(const v1::ListHealthResponse& list, absl::TimeZone zone, std::ostream& out,
                      bool colour) {
  if (list.healths().empty()) {
    out << "No readings yet. Send some, or use `fabtrack health import`.\n";
    return;
  }
  Table table({{"Entity"},
               {"Score", Align::kRight},
               {"Age (h)", Align::kRight},
               {"Life left (h)", Align::kRight},
               {absl::StrCat("As of (", zone.name(), ")")},
               {"To blame"},
               {"Notes"}});
  for (const v1::Health& health : list.healths()) {
    std::vector<std::string> blamed;
    for (const v1::SensorHealth& sensor : health.sensors()) {
      if (sensor.blamed()) blamed.push_back(sensor.sensor());
    }
    table.AddRow({health.entity(), ScoreCell(health), AgeOf(health), LifeLeftOf(health),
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
  if (response.has_prognosis()) AddPrognosis(health, response.prognosis(), zone, facts);
  if (response.has_fixed_age_hours()) {
    facts.AddRow({"PM at age", Significant(response.fixed_age_hours()) + " productive h"});
  }
  if (health.method() == v1::HEALTH_METHOD_WEAR && response.has_fixed_age_hours()) {
    facts.AddRow(
        {"Goes by", "the fixed age, for now: the wear model lacks the readings that it needs"});
  } else if (!response.reason().empty()) {
    facts.AddRow({"Goes by", absl::StrCat(WordsFor(health.method()), ": ", response.reason())});
  }
  facts.Write(out, colour);
  if (!response.prognosis().drivers().empty()) {
    out << '\n';
    WriteDrivers(response.prognosis(), out, colour);
  }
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

}  // namespace fabtrack::cli
