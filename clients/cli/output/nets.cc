#include "clients/cli/output/nets.h"

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/table.h"
#include "clients/cli/support/text.h"

namespace fabtrack::cli {
namespace {

using NetMeasure = v1::NetResult::Measure;

std::string ValueText(const NetMeasure& measure) {
  if (!measure.has_value()) return "undefined";
  if (!measure.has_upper()) return absl::StrFormat("%.7g", measure.value());
  const auto shown = [](double number, int digits) {
    return std::abs(number) >= std::pow(10, digits - 1) ? absl::StrFormat("%.0f", number)
                                                        : absl::StrFormat("%.*g", digits, number);
  };
  return shown(measure.value(), 4) + " ± " + shown(measure.upper() - measure.value(), 2);
}

std::vector<NetMeasure> SharesAsMeasures(const v1::NetResult& result) {
  std::vector<NetMeasure> measures;
  for (const v1::NetResult::TokenDistribution& distribution : result.distributions()) {
    for (const v1::NetResult::TokenDistribution::Share& share : distribution.shares()) {
      NetMeasure& measure = measures.emplace_back();
      measure.set_name(absl::StrCat("prob(", distribution.place(), " == ", share.tokens(), ")"));
      measure.set_value(share.probability());
      if (share.has_lower()) measure.set_lower(share.lower());
      if (share.has_upper()) measure.set_upper(share.upper());
    }
  }
  return measures;
}

void WriteTokenDistribution(const v1::NetResult::TokenDistribution& distribution, std::ostream& out,
                            bool colour) {
  Table table({{"Tokens", Align::kRight},
               {"Time (%)", Align::kRight},
               {"Interval (%)", Align::kRight},
               {"Up to here (%)", Align::kRight}});
  const auto percent = [](double share) { return absl::StrFormat("%#.4g", 100 * share); };
  double so_far = 0;
  for (const v1::NetResult::TokenDistribution::Share& share : distribution.shares()) {
    so_far += share.probability();
    table.AddRow({absl::StrCat(share.tokens()), percent(share.probability()),
                  share.has_upper() ? percent(share.lower()) + " to " + percent(share.upper()) : "",
                  percent(so_far)});
  }
  out << "\nThe tokens in " << Printable(distribution.place()) << ":\n\n";
  table.Write(out, colour);
}

void WritePoints(const v1::NetResult& result, std::ostream& out, bool colour) {
  std::vector<Column> columns;
  for (const std::string& axis : result.axes()) columns.push_back({axis, Align::kRight});
  for (const NetMeasure& measure : result.measures())
    columns.push_back({measure.name(), Align::kRight});
  columns.push_back({""});
  Table table(columns);
  std::string chosen;
  for (const v1::NetResult::Point& point : result.points()) {
    std::vector<Cell> cells;
    for (int i = 0; i < point.values_size(); ++i) {
      cells.emplace_back(Significant(point.values(i)));
      if (point.chosen())
        absl::StrAppend(&chosen, i == 0 ? "" : ", ", result.axes(i), " = ", point.values(i));
    }
    for (int i = 0; i < result.measures_size(); ++i)
      cells.emplace_back(i < point.measures_size() ? ValueText(point.measures(i)) : "");
    cells.emplace_back(point.chosen() ? "smallest near the best" : point.error(), kBold);
    table.AddRow(std::move(cells));
  }
  table.Write(out, colour);
  out << "\nThe smallest configuration near the best is " << Printable(chosen) << ":\n\n";
}

}  // namespace

void WriteNetResult(const v1::NetResult& result, std::ostream& out, bool colour) {
  if (!result.graphviz().empty()) {
    out << result.graphviz();
    return;
  }
  if (!result.points().empty()) WritePoints(result, out, colour);
  Table table({{"Measure"},
               {"Value", Align::kRight},
               {"Not aggregated", Align::kRight},
               {"Error (%)", Align::kRight}});
  for (const NetMeasure& measure : result.measures()) {
    table.AddRow({measure.name(), ValueText(measure),
                  measure.has_detailed_value() ? Significant(measure.detailed_value()) : "",
                  measure.has_aggregation_error()
                      ? absl::StrFormat("%+.2f", 100 * measure.aggregation_error())
                      : ""});
  }
  table.Write(out, colour);
  for (const v1::NetResult::TokenDistribution& distribution : result.distributions())
    WriteTokenDistribution(distribution, out, colour);
  if (result.has_residual()) {
    out << absl::StrFormat(
        "\nSolved over %d tangible states and %d arcs, with a residual of %.1e.\n",
        result.tangible_states(), result.arcs(), result.residual());
  } else {
    // A result that an earlier version stored does not say how many runs it had.
    const std::string runs =
        result.replications() > 0 ? absl::StrCat(result.replications(), " runs") : "runs";
    out << absl::StrFormat(
        "\nMargins are at %g%%, from %d firings in %s of length %.4g, of which the first %.4g "
        "was dropped.\n",
        100 * result.confidence(), result.firings(), runs, result.simulated_time(),
        result.transient_time());
  }
}

std::vector<NetMeasure> MeasuresAndShares(const v1::NetResult& result) {
  std::vector<NetMeasure> rows = SharesAsMeasures(result);
  rows.insert(rows.begin(), result.measures().begin(), result.measures().end());
  return rows;
}

void WriteSweepCsv(const v1::NetResult& result, std::ostream& out) {
  WriteCsvRow(out, {result.axes().begin(), result.axes().end()},
              {"name", "value", "lower", "upper", "chosen", "error"});
  const auto number = [](bool present, double value) {
    return present ? std::optional(value) : std::nullopt;
  };
  for (const v1::NetResult::Point& point : result.points()) {
    std::vector<CsvCell> values;
    for (const double value : point.values()) values.emplace_back(std::optional(value));
    if (point.measures().empty())
      WriteCsvRow(out, values, {"", "", "", "", "false", point.error()});
    std::vector<NetMeasure> rows;
    if (point.chosen()) rows = SharesAsMeasures(result);
    rows.insert(rows.begin(), point.measures().begin(), point.measures().end());
    for (const NetMeasure& each : rows) {
      WriteCsvRow(out, values,
                  {each.name(), number(each.has_value(), each.value()),
                   number(each.has_lower(), each.lower()), number(each.has_upper(), each.upper()),
                   point.chosen() ? "true" : "false", ""});
    }
  }
}

}  // namespace fabtrack::cli
