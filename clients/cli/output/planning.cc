#include "clients/cli/output/planning.h"

#include <functional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/table.h"
#include "clients/cli/support/text.h"
#include "proto/support/enum_name.h"

namespace fabtrack::cli {
namespace {

std::string CycleTime(const v1::Plan& plan) {
  return plan.has_cycle_time_hours() ? Rounded(plan.cycle_time_hours()) : "unstable";
}

std::string Gain(const v1::Plan& plan, const v1::Plan& current) {
  if (!plan.has_cycle_time_hours() || !current.has_cycle_time_hours()) return "";
  return absl::StrFormat("%.1f",
                         100 * (1 - (plan.cycle_time_hours() / current.cycle_time_hours())));
}

std::string Loading(const v1::Plan& plan) {
  return plan.has_loading() ? Rounded(100 * plan.loading()) : "";
}

std::string WithMargin(const v1::MeanInterval& interval, const char* sign = "") {
  return absl::StrCat(interval.mean() > 0 ? sign : "", Rounded(interval.mean()), " ± ",
                      Rounded(interval.upper() - interval.mean()));
}

template <class Sentences>
void WriteList(const char* title, const Sentences& sentences, std::ostream& out) {
  if (sentences.empty()) return;
  out << title << '\n';
  for (const std::string& sentence : sentences) out << "  " << Printable(sentence) << '\n';
  out << '\n';
}

void WriteOnePlan(const v1::ToolSetPlan& set, std::ostream& out, bool colour) {
  WriteList("Measured", set.measured(), out);
  WriteList("Assumed", set.assumed(), out);
  if (!set.has_optimal()) return;
  Table table({{set.name()},
               {"Now", Align::kRight},
               {"Optimal", Align::kRight},
               {"Whole split", Align::kRight}});
  const auto add = [&](const std::string& title,
                       const std::function<std::string(const v1::Plan&)>& cell) {
    table.AddRow({title, cell(set.current()), cell(set.optimal()),
                  set.has_whole_split() ? cell(set.whole_split()) : "none"});
  };
  add("Cycle time (h)", CycleTime);
  if (set.optimal().has_calendar_check_hours()) {
    add("  simulated, exponential up times", [](const v1::Plan& plan) {
      return plan.has_exponential_check_hours() ? WithMargin(plan.exponential_check_hours()) : "";
    });
    add("  simulated, PMs by the calendar", [](const v1::Plan& plan) {
      return plan.has_calendar_check_hours() ? WithMargin(plan.calendar_check_hours()) : "";
    });
  }
  add("Saved (%)", [&](const v1::Plan& plan) {
    return &plan == &set.current() ? "" : Gain(plan, set.current());
  });
  add("Availability (%)", [](const v1::Plan& plan) { return Rounded(100 * plan.availability()); });
  add("Loading (%)", Loading);
  for (int i = 0; i < set.optimal().pm_classes_size(); ++i) {
    add(set.optimal().pm_classes(i).name() + ": every (h)",
        [&](const v1::Plan& plan) { return Rounded(plan.pm_classes(i).cycle_hours()); });
    add("  for (h)",
        [&](const v1::Plan& plan) { return Rounded(plan.pm_classes(i).duration_hours()); });
    add("  in parts",
        [&](const v1::Plan& plan) { return absl::StrFormat("%.3g", plan.pm_classes(i).parts()); });
  }
  table.Write(out, colour);
  out << "\nThe formula is "
      << (set.exact() ? "exact if up times are exponential" : "an approximation")
      << (set.optimal().has_calendar_check_hours() ? ". Margins are at 95%.\n"
                                                   : "; --check simulates the queue.\n");
}

std::string Describe(const v1::LinePolicy& policy) {
  return absl::StrCat(
      ShortName(v1::ReleaseRule_descriptor(), policy.rule()), " from ", policy.earliest_minutes(),
      policy.has_latest_minutes() ? absl::StrCat(" to ", policy.latest_minutes()) : "", " minutes",
      policy.max_wip().empty() ? "" : ", max_wip " + absl::StrJoin(policy.max_wip(), ", "));
}

}  // namespace

void WritePlans(const v1::PlanResult& result, std::ostream& out, bool colour) {
  if (result.tool_sets_size() == 1) return WriteOnePlan(result.tool_sets(0), out, colour);
  Table table({{"Tool set"},
               {"Loading (%)", Align::kRight},
               {"Now (h)", Align::kRight},
               {"Optimal (h)", Align::kRight},
               {"Saved (%)", Align::kRight},
               {"Whole split (h)", Align::kRight},
               {"Parts"},
               {"Now, simulated (h)", Align::kRight},
               {"Optimal, simulated (h)", Align::kRight}});
  for (const v1::ToolSetPlan& set : result.tool_sets()) {
    if (!set.has_optimal()) {
      table.AddRow({set.name(), Loading(set.current()), "refused"});
      continue;
    }
    std::vector<double> parts;
    for (const v1::Plan::Pm& pm : set.whole_split().pm_classes()) parts.push_back(pm.parts());
    const auto simulated = [](const v1::Plan& plan) {
      return plan.has_calendar_check_hours() ? WithMargin(plan.calendar_check_hours()) : "";
    };
    table.AddRow({set.name(), Loading(set.current()), CycleTime(set.current()),
                  CycleTime(set.optimal()), Gain(set.optimal(), set.current()),
                  set.has_whole_split() ? CycleTime(set.whole_split()) : "none",
                  absl::StrJoin(parts, ", "), simulated(set.current()), simulated(set.optimal())});
  }
  table.Write(out, colour);
}

void WriteLineResult(const v1::LineResult& result, std::ostream& out, bool colour) {
  Table table({{"Policy"},
               {"Output", Align::kRight},
               {"Against " + result.policies(0).name(), Align::kRight},
               {"WIP", Align::kRight},
               {"Cycle time (min)", Align::kRight},
               {"Up (%)", Align::kRight},
               {"PMs", Align::kRight},
               {"Failures", Align::kRight},
               {"PM held (min)", Align::kRight}});
  for (const v1::LineResult::Outcome& each : result.policies()) {
    table.AddRow(
        {each.name(), WithMargin(each.output()),
         each.has_output_difference() ? WithMargin(each.output_difference(), "+") : "",
         Rounded(each.wip().mean()),
         each.has_cycle_time_minutes() ? Rounded(each.cycle_time_minutes().mean()) : "no output",
         Rounded(100 * each.availability().mean()), Rounded(each.pms().mean()),
         Rounded(each.failures().mean()),
         each.has_pm_held_minutes() ? Rounded(each.pm_held_minutes().mean()) : "no PMs"});
  }
  table.Write(out, colour);
  out << "\nMeans of " << result.replications()
      << " runs, with margins at 95%. A difference within its margin shows nothing.\n";
  if (result.candidates().empty()) return;
  out << "Of " << result.candidates_size() << " candidates the best was "
      << Describe(result.candidates(0).policy()) << ".\nIts output in the search was "
      << Rounded(result.candidates(0).output()) << "; the table has it on fresh seeds.\n";
}

}  // namespace fabtrack::cli
