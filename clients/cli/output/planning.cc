#include "clients/cli/output/planning.h"

#include <algorithm>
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

std::string SimulatedTime(const v1::Plan& plan) {
  if (!plan.has_cycle_time_hours()) return "unstable";
  return plan.has_calendar_check_hours() ? WithMargin(plan.calendar_check_hours()) : "";
}

std::string SimulatedGain(const v1::Plan& plan) {
  if (!plan.has_saved_pct()) return "";
  const v1::MeanInterval& saved = plan.saved_pct();
  if (saved.lower() == 0 && saved.upper() == 0) return "0";
  return absl::StrFormat("%.1f ± %.1f", saved.mean(), saved.upper() - saved.mean());
}

std::string PartsList(const v1::Plan& plan) {
  std::vector<double> parts;
  for (const v1::Plan::Pm& pm : plan.pm_classes()) parts.push_back(pm.parts());
  return absl::StrJoin(parts, ", ");
}

bool AdvisesAChange(const v1::ToolSetPlan& set) {
  return !std::ranges::equal(set.advised().pm_classes(), set.current().pm_classes(), {},
                             &v1::Plan::Pm::parts, &v1::Plan::Pm::parts);
}

std::string Headline(const v1::ToolSetPlan& set) {
  if (!set.has_advised()) return "No plan is advised, as there is no whole split.";
  if (set.advised().pm_classes().empty()) return "No plan is advised, as there is no PM class.";
  if (!AdvisesAChange(set)) return "Advised: keep today's plan. No split has shown a gain.";
  std::vector<std::string> splits;
  for (const v1::Plan::Pm& pm : set.advised().pm_classes()) {
    splits.push_back(
        absl::StrCat(Printable(pm.name()),
                     pm.parts() == 1 ? " whole" : absl::StrCat(" in ", pm.parts(), " parts")));
  }
  const std::string advice = absl::StrCat("Advised: ", absl::StrJoin(splits, ", "), ".");
  if (!set.advised().has_saved_pct()) return advice;
  return absl::StrCat(advice, " That saves ", SimulatedGain(set.advised()),
                      "% of the cycle time in simulation.");
}

// A column for today's plan, the advised one and the formula's two.
void WritePlanTable(const v1::ToolSetPlan& set, std::ostream& out, bool colour) {
  Table table({{set.name()},
               {"Now", Align::kRight},
               {"Advised", Align::kRight},
               {"Formula's optimum", Align::kRight},
               {"Formula's whole split", Align::kRight}});
  const auto add = [&](const std::string& title,
                       const std::function<std::string(const v1::Plan&)>& cell) {
    table.AddRow({title, cell(set.current()), set.has_advised() ? cell(set.advised()) : "",
                  cell(set.optimal()), set.has_whole_split() ? cell(set.whole_split()) : ""});
  };
  add("Cycle time, simulated (h)", SimulatedTime);
  add("  saved (%)", SimulatedGain);
  add("Cycle time by the formula (h)", CycleTime);
  add("  saved (%)", [&](const v1::Plan& plan) {
    return &plan == &set.current() ? "" : Gain(plan, set.current());
  });
  if (set.optimal().has_exponential_check_hours()) {
    add("  simulated on its assumptions (h)", [](const v1::Plan& plan) {
      return plan.has_exponential_check_hours() ? WithMargin(plan.exponential_check_hours()) : "";
    });
  }
  add("Availability (%)", [](const v1::Plan& plan) { return Rounded(100 * plan.availability()); });
  add("Loading (%)", Loading);
  for (int i = 0; i < set.optimal().pm_classes_size(); ++i) {
    add(set.optimal().pm_classes(i).name() + ": every (h)",
        [&](const v1::Plan& plan) { return Rounded(plan.pm_classes(i).cycle_hours()); });
    if (set.load().has_operating_share()) {
      add("  by the calendar (h)", [&](const v1::Plan& plan) {
        return absl::StrFormat("%.4g",
                               plan.pm_classes(i).cycle_hours() / set.load().operating_share());
      });
    }
    add("  for (h)",
        [&](const v1::Plan& plan) { return Rounded(plan.pm_classes(i).duration_hours()); });
    add("  in parts",
        [&](const v1::Plan& plan) { return absl::StrFormat("%.4g", plan.pm_classes(i).parts()); });
  }
  table.Write(out, colour);
}

void WriteOnePlan(const v1::ToolSetPlan& set, std::ostream& out, bool colour) {
  WriteList("Measured", set.measured(), out);
  WriteList("Assumed", set.assumed(), out);
  if (!set.has_optimal()) return;
  out << Cell(Headline(set), kBold).Render(colour) << "\n\n";
  WritePlanTable(set, out, colour);
  out << "\nThe simulation has PMs by the calendar, in turn among the tools. Margins are at 95%.\n"
      << "The formula assumes exponential up times, and is then "
      << (set.exact() ? "exact" : "an approximation") << ".\n";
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
               {"Tools", Align::kRight},
               {"Loading (%)", Align::kRight},
               {"Advised parts"},
               {"Now (h)", Align::kRight},
               {"Advised (h)", Align::kRight},
               {"Saved (%)", Align::kRight},
               {"Formula's parts"},
               {"Formula's saving (%)", Align::kRight}});
  for (const v1::ToolSetPlan& set : result.tool_sets()) {
    const std::string tools = set.has_load() ? absl::StrCat(set.load().tools()) : "";
    if (!set.has_advised()) {
      table.AddRow(
          {set.name(), tools, Loading(set.current()), set.has_optimal() ? "none" : "refused"});
      continue;
    }
    table.AddRow({set.name(), tools, Loading(set.current()),
                  AdvisesAChange(set) ? PartsList(set.advised()) : "as today",
                  SimulatedTime(set.current()), SimulatedTime(set.advised()),
                  SimulatedGain(set.advised()), PartsList(set.whole_split()),
                  Gain(set.whole_split(), set.current())});
  }
  table.Write(out, colour);
  out << "\nCycle times and their savings are simulated with PMs by the calendar, with margins at "
         "95%.\n";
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
  out << "Of " << result.candidates_size() << " candidates";
  if (result.tied_candidates() > 0)
    out << ", " << result.tied_candidates() << " tie on output. By cycle time,";
  out << " the best was " << Describe(result.candidates(0).policy())
      << ".\nIts output in the search was " << Rounded(result.candidates(0).output())
      << "; the table has it on fresh seeds.\n";
}

}  // namespace fabtrack::cli
