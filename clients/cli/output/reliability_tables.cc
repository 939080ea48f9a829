#include "clients/cli/output/reliability_tables.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/reliability_sheets.h"
#include "clients/cli/output/states.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/text.h"
#include "core/base/counted.h"

namespace fabtrack::cli {
namespace {

constexpr Align kRight = Align::kRight;

std::string Maybe(bool defined, double number) { return defined ? Rounded(number) : "-"; }

std::string WithBounds(const v1::Estimate& estimate, const std::string& unit) {
  const std::string bounds = Bounds(estimate);
  return absl::StrCat(
      estimate.has_value() ? absl::StrCat(Rounded(estimate.value()), " ", unit) : "no failures",
      bounds.empty() ? "" : absl::StrCat(" (", bounds, ")"));
}

void AddGrowth(const v1::Growth& growth, const std::string& unit, Table& table) {
  v1::Estimate at_end;
  at_end.set_value(growth.mtbf());
  at_end.set_lower(growth.mtbf_lower());
  if (growth.has_mtbf_upper()) at_end.set_upper(growth.mtbf_upper());
  table.AddRow({"  Growth model",
                absl::StrFormat("Duane slope %.4f; shape %.4f (plain estimate %.4f)",
                                growth.slope(), growth.shape(), growth.likeliest_shape())});
  table.AddRow({"    MTBF at the end", WithBounds(at_end, unit)});
  table.AddRow({"    Fit",
                absl::StrFormat("%s (Cramer-von Mises %.3f)", growth.fits() ? "stands" : "rejected",
                                growth.cramer_von_mises())});
}

std::string TrendInWords(const v1::Trend& trend) {
  std::string words = Words(trend.verdict());
  if (!trend.has_p_value()) return words;
  absl::StrAppendFormat(&words, " (%.10g reversals, p = %.2g)", trend.reversals(), trend.p_value());
  const v1::Trend::Verdict standard = trend.standard_verdict();
  if (standard != v1::Trend::VERDICT_UNSPECIFIED && standard != trend.verdict()) {
    absl::StrAppend(&words, "; the standard's table or formula gives ", Words(standard),
                    standard == v1::Trend::VERDICT_GROWTH ? " (improvement)" : "",
                    standard == v1::Trend::VERDICT_DECAY ? " (degradation)" : "");
  }
  if (trend.rests_on_shared_causes()) words += "; it rests on failures that share a cause";
  return words;
}

void WriteAnalysis(const v1::Analysis& analysis, const Page& page) {
  page.out << Cell(analysis.entity(), kBold).Render(page.colour) << ": "
           << Printable(analysis.conclusion()) << "\n\n";
  const v1::Trend& trend = analysis.trend();
  Table table({{""}, {""}});
  table.AddRow({"  Failures", absl::StrCat(analysis.failures(), " in ",
                                           Rounded(analysis.exposure()), " ", page.unit)});
  table.AddRow({"  Constant MTBF", WithBounds(analysis.constant_mtbf(), page.unit)});
  table.AddRow({"  Trend", TrendInWords(trend)});
  if (trend.has_laplace()) {
    table.AddRow({"    Laplace test",
                  absl::StrFormat("%s (%.2f)", Words(trend.laplace_verdict()), trend.laplace())});
  }
  if (analysis.has_growth()) AddGrowth(analysis.growth(), page.unit, table);
  if (analysis.has_survival()) {
    table.AddRow(
        {"  Survival", absl::StrFormat("%.3g%% over the horizon", 100 * analysis.survival())});
  }
  for (const std::string& note : analysis.notes()) table.AddRow({"  Note", note});
  table.Write(page.out, page.colour);
  page.out << '\n';
}

}  // namespace

void WriteTable(const v1::ListFailuresResponse& response, const Page& page) {
  if (response.failures().empty()) {
    page.out << "No such failures began in the period.\n";
    return;
  }
  Table table({{"Entity"},
               {absl::StrCat("Start (", page.zone.name(), ")")},
               {"Hours", kRight},
               {""},
               {"From"},
               {"Equipment"},
               {"Reason"},
               {"Cause"}});
  for (const v1::Failure& failure : response.failures()) {
    table.AddRow({failure.entity(),
                  LocalTime(failure.start(), page.zone),
                  Rounded(failure.hours()),
                  failure.has_end() ? "" : "so far",
                  {std::string(StateName(failure.came_from())), StateStyle(failure.came_from())},
                  failure.equipment_related() ? "yes" : "no",
                  failure.reason(),
                  CulpritNames(failure)});
  }
  table.Write(page.out, page.colour);
}

void WriteTable(const v1::SummarizeDowntimeResponse& response, const Page& page) {
  Table lengths({{"Length (h)"},
                 {"Ended", kRight},
                 {"Open", kRight},
                 {"Mean", kRight},
                 {"Std. dev.", kRight},
                 {"Median", kRight},
                 {"90%", kRight},
                 {"99%", kRight},
                 {"Longest", kRight}});
  const auto add_lengths = [&](const char* name, const v1::DurationStatistics& d) {
    lengths.AddRow(
        {name, absl::StrCat(d.finished()), absl::StrCat(d.open()),
         Maybe(d.has_mean_hours(), d.mean_hours()),
         Maybe(d.has_standard_deviation_hours(), d.standard_deviation_hours()),
         Maybe(d.has_median_hours(), d.median_hours()), Maybe(d.has_p90_hours(), d.p90_hours()),
         Maybe(d.has_p99_hours(), d.p99_hours()), Maybe(d.has_longest_hours(), d.longest_hours())});
  };
  add_lengths("Failures", response.failures());
  add_lengths("Outages (SDT and UDT)", response.outages());
  lengths.Write(page.out, page.colour);

  const double total = response.supplier_wait_hours() + response.nonsupplier_wait_hours() +
                       response.repair_hours() + response.other_hours();
  if (total == 0) return;
  Table uses({{"Failures' time"}, {"Hours", kRight}, {"%", kRight}});
  const auto add_use = [&](const char* name, double hours) {
    uses.AddRow({name, Rounded(hours), Rounded(100 * hours / total)});
  };
  add_use("Waiting for the supplier", response.supplier_wait_hours());
  add_use("Waiting for others", response.nonsupplier_wait_hours());
  add_use("Repair", response.repair_hours());
  add_use("Other", response.other_hours());
  page.out << '\n';
  uses.Write(page.out, page.colour);
}

void WriteTable(const v1::RankCausesResponse& response, const Page& page) {
  if (response.causes().empty()) {
    page.out << "No such failures began in the period.\n";
    return;
  }
  constexpr double kLongestBar = 30;
  Table table({{"Cause"},
               {"Failures", kRight},
               {"Hours", kRight},
               {"%", kRight},
               {"Cum. %", kRight},
               {""}});
  for (const v1::Cause& cause : response.causes()) {
    const auto bar = std::lround(kLongestBar * cause.share_pct() / response.causes(0).share_pct());
    table.AddRow({cause.name().empty() ? "(none given)" : cause.name(), absl::StrCat(cause.count()),
                  Rounded(cause.hours()), Rounded(cause.share_pct()),
                  Rounded(cause.cumulative_pct()), std::string(bar, '#')});
  }
  table.Write(page.out, page.colour);
}

void WriteTable(const v1::ListAnalysesResponse& response, const Page& page) {
  for (const v1::Analysis& analysis : response.analyses()) WriteAnalysis(analysis, page);
  page.out << (response.analyses().empty() ? "No entities yet. Apply a plant or import events."
                                           : ConfidenceNote(response.analyses(0).confidence()))
           << '\n';
}

void WriteTable(const v1::QualifyResponse& response, const Page& page) {
  const auto amount = [&](double exposure) {
    return absl::StrCat(Rounded(exposure), " ", page.unit);
  };
  page.out << absl::StrFormat("For %.10g%% confidence the test needs %s with at most %s.\n",
                              100 * response.confidence(), amount(response.required_exposure()),
                              Counted(response.allowed_failures(), "failure"));
  if (response.outcome() == v1::QualifyResponse::OUTCOME_UNSPECIFIED) return;
  page.out << (response.has_decide_time() ? "When decided: " : "So far: ")
           << Counted(response.failures(), "failure") << " in " << amount(response.exposure())
           << "; MTBF " << WithBounds(response.measured_mtbf(), page.unit) << ".\n"
           << "Result: " << Cell(Words(response.outcome()), kBold).Render(page.colour);
  if (response.outcome() == v1::QualifyResponse::OUTCOME_NOT_YET) {
    page.out << "; it takes " << amount(response.remaining_exposure()) << " more";
  }
  if (response.has_decide_time()) {
    page.out << " at " << LocalTime(response.decide_time(), page.zone) << " (" << page.zone.name()
             << ")";
  }
  page.out << ".\n" << ConfidenceNote(response.confidence()) << '\n';
}

}  // namespace fabtrack::cli
