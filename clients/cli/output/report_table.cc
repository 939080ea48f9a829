#include "clients/cli/output/report_table.h"

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/states.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "core/base/counted.h"

namespace fabtrack::cli {
namespace {

using Reports = google::protobuf::RepeatedPtrField<v1::Report>;
using M = v1::Metrics;
using Q = v1::Quantities;

constexpr int kMostEntitiesInFull = 4;

// A table with a column for each report. Each method adds the rows of one kind of figure.
class FullReport {
 public:
  using Metric = const v1::Estimate& (M::*)() const;

  explicit FullReport(const Reports& reports) : reports_(reports), table_(ColumnsOf(reports)) {}

  void Heading(const std::string& title) {
    table_.AddRow({});
    table_.AddRow({{title, kBold}});
  }

  void Hours(const std::string& label, double (Q::*quantity)() const, Style style = "") {
    Row(label, [&](const v1::Report& r) { return Rounded((r.quantities().*quantity)()); }, style);
  }

  // The state's hours, then those of each substate in which some entity spent time.
  void State(const std::string& label, v1::BasicState state, double (Q::*quantity)() const) {
    Hours(absl::StrCat(StateName(state), " ", label), quantity, StateStyle(state));
    std::map<std::string, std::string> names;
    for (const v1::Report& report : reports_) {
      for (const v1::SubstateHours& substate : report.substates()) {
        if (substate.code()[0] - '0' == state) names[substate.code()] = substate.name();
      }
    }
    if (names.size() == 1 && names.begin()->first.ends_with("000")) return;
    for (const auto& named : names) {
      const std::string& code = named.first;
      const size_t slash = named.second.find('/');
      const std::string words =
          slash == std::string::npos ? "No substate" : named.second.substr(slash + 1);
      Row(absl::StrCat("  ", code, " ", words), [&](const v1::Report& r) {
        const auto found = std::ranges::find(r.substates(), code, &v1::SubstateHours::code);
        return Rounded(found == r.substates().end() ? 0 : found->hours());
      });
    }
  }

  void Count(const std::string& label, int64_t (Q::*quantity)() const) {
    Row(label, [&](const v1::Report& r) { return absl::StrCat((r.quantities().*quantity)()); });
  }

  void Percent(const std::string& label, Metric metric) {
    Row(label, [&](const v1::Report& r) { return Percentage((r.metrics().*metric)()); });
  }

  void Ratio(const std::string& label, Metric metric, absl::string_view if_undefined) {
    Row(label, [&](const v1::Report& r) { return Mean((r.metrics().*metric)(), if_undefined); });
  }

  void PerFailure(const std::string& label, Metric metric, bool in_cycles = false) {
    // Where no host counts cycles, "0 cycles between failures" would only mislead.
    const auto lacks_cycles = [&](const v1::Report& r) {
      return in_cycles && r.quantities().uptime_cycles() == 0;
    };
    Row(label, [&](const v1::Report& r) {
      return lacks_cycles(r) ? "no cycles tracked"
                             : MeanPerFailure((r.metrics().*metric)(), r.quantities());
    });
    const auto bounds = [&](const v1::Report& r) {
      return lacks_cycles(r) ? "" : Bounds((r.metrics().*metric)());
    };
    if (!std::ranges::all_of(reports_, &std::string::empty, bounds)) Row("  bounds", bounds);
  }

  Table Take() && { return std::move(table_); }

 private:
  static std::vector<Column> ColumnsOf(const Reports& reports) {
    std::vector<Column> columns = {{""}};
    for (const v1::Report& report : reports) columns.push_back({report.entity(), Align::kRight});
    return columns;
  }

  void Row(const std::string& label, const std::function<std::string(const v1::Report&)>& figure,
           Style style = "") {
    std::vector<Cell> cells = {{"  " + label, style}};
    for (const v1::Report& report : reports_) cells.emplace_back(figure(report));
    table_.AddRow(std::move(cells));
  }

  const Reports& reports_;
  Table table_;
};

void AddReliability(FullReport& report, bool with_cycles) {
  report.Heading("Reliability (u: in uptime, p: productive)");
  report.Count("Failures", &Q::failures);
  report.Count("  during uptime", &Q::uptime_failures);
  report.Count("    equipment-related (E)", &Q::uptime_equipment_failures);
  report.Count("  during productive time", &Q::productive_failures);
  report.Count("    equipment-related (E)", &Q::productive_equipment_failures);
  report.PerFailure("MTBFu (h)", &M::mtbf_u);
  report.PerFailure("E-MTBFu (h)", &M::e_mtbf_u);
  report.PerFailure("MTBFp (h)", &M::mtbf_p);
  report.PerFailure("E-MTBFp (h)", &M::e_mtbf_p);
  report.PerFailure("MFDu, mean failure duration (h)", &M::mfd_u);
  report.PerFailure("MFDp (h)", &M::mfd_p);
  if (with_cycles) {
    report.Count("Cycles during uptime", &Q::uptime_cycles);
    report.Count("  during productive time", &Q::productive_cycles);
  }
  report.PerFailure("MCBFu (cycles)", &M::mcbf_u, /*in_cycles=*/true);
  report.PerFailure("E-MCBFu (cycles)", &M::e_mcbf_u, /*in_cycles=*/true);
  report.PerFailure("MCBFp (cycles)", &M::mcbf_p, /*in_cycles=*/true);
  report.PerFailure("E-MCBFp (cycles)", &M::e_mcbf_p, /*in_cycles=*/true);
}

Table InFull(const Reports& reports) {
  FullReport report(reports);
  report.Heading("Time (h)");
  report.State("productive", v1::BASIC_STATE_PRD, &Q::productive_hours);
  report.State("standby", v1::BASIC_STATE_SBY, &Q::standby_hours);
  report.State("engineering", v1::BASIC_STATE_ENG, &Q::engineering_hours);
  report.State("scheduled downtime", v1::BASIC_STATE_SDT, &Q::scheduled_down_hours);
  report.State("unscheduled downtime", v1::BASIC_STATE_UDT, &Q::unscheduled_down_hours);
  report.State("nonscheduled", v1::BASIC_STATE_NST, &Q::nonscheduled_hours);
  report.Hours("Total", &Q::total_hours);
  report.Hours("Untracked, not in the total", &Q::untracked_hours);

  AddReliability(report, std::ranges::any_of(reports, [](const v1::Report& r) {
                   return r.quantities().uptime_cycles() > 0;
                 }));

  report.Heading("Availability (%)");
  report.Percent("Total uptime", &M::total_uptime_pct);
  report.Percent("Operational uptime", &M::operational_uptime_pct);
  report.Percent("Equipment-dependent uptime", &M::equipment_dependent_uptime_pct);
  report.Percent("  scheduled downtime", &M::equipment_dependent_sdt_pct);
  report.Percent("  unscheduled downtime", &M::equipment_dependent_udt_pct);
  report.Percent("Supplier-dependent uptime", &M::supplier_dependent_uptime_pct);
  report.Percent("  scheduled downtime", &M::supplier_dependent_sdt_pct);
  report.Percent("  unscheduled downtime", &M::supplier_dependent_udt_pct);

  report.Heading("Maintainability");
  report.Ratio("MTTPM, mean time of a PM (h)", &M::mttpm, "no PMs");
  report.Ratio("MTTR, mean time to repair (h)", &M::mttr, "no repairs");
  report.Ratio("E-MTTR (h)", &M::e_mttr, "no such repairs");
  report.Ratio("MTOL, mean time off-line (h)", &M::mtol, "no down events");
  report.Ratio("TFR, total failure rate (per h)", &M::tfr, "no time");
  report.Percent("Impairment (%)", &M::impairment_pct);

  report.Heading("Utilization (%)");
  report.Percent("Total", &M::total_utilization_pct);
  report.Percent("Operational", &M::operational_utilization_pct);
  return std::move(report).Take();
}

Table InBrief(const Reports& reports) {
  Table table({{"Entity"},
               {"Bucket"},
               {"Total (h)", Align::kRight},
               {"Uptime (%)", Align::kRight},
               {"Util. (%)", Align::kRight},
               {"Failures", Align::kRight},
               {"MTBFu (h)", Align::kRight},
               {"Bounds (h)", Align::kRight},
               {"MTTR (h)", Align::kRight}});
  for (const v1::Report& report : reports) {
    const Q& quantities = report.quantities();
    const M& metrics = report.metrics();
    table.AddRow({report.entity(), report.bucket(), Rounded(quantities.total_hours()),
                  Percentage(metrics.operational_uptime_pct()),
                  Percentage(metrics.operational_utilization_pct()),
                  absl::StrCat(quantities.failures()), MeanPerFailure(metrics.mtbf_u(), quantities),
                  Bounds(metrics.mtbf_u()), Mean(metrics.mttr(), "no repairs")});
  }
  return table;
}

}  // namespace

void WriteReportTable(const v1::ListReportsResponse& response, absl::TimeZone zone,
                      std::ostream& out, bool colour) {
  const Reports& reports = response.reports();
  if (reports.empty()) {
    out << "Nothing to report: there are no entities yet, or the period lies ahead.\n";
    return;
  }
  const v1::Report& first = reports[0];
  out << "From " << LocalTime(first.period().from(), zone) << " to "
      << LocalTime(reports.rbegin()->period().to(), zone) << " (" << zone.name() << ")";
  std::set<std::string> members;  // Those of a tool set may change from bucket to bucket.
  for (const v1::Report& report : reports) {
    members.insert(report.members().begin(), report.members().end());
  }
  if (!members.empty()) out << ", pooled from " << Counted(std::ssize(members), "member");
  out << "\n\n";
  const bool divided = !first.bucket().empty();
  const bool in_full = !divided && reports.size() <= kMostEntitiesInFull;
  (in_full ? InFull(reports) : InBrief(reports)).Write(out, colour);
  out << '\n' << ConfidenceNote(response.confidence()) << '\n';
  if (in_full) return;
  out << "Uptime and utilization are of operations time. ";
  if (divided) {
    out << "CSV and JSON have every figure.\n";
  } else {
    out << "Name up to " << kMostEntitiesInFull << " entities for the full report.\n";
  }
}

}  // namespace fabtrack::cli
