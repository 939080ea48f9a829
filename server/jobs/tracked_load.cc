#include "server/jobs/tracked_load.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/maintenance/bookkeeper.h"
#include "core/queueing/program_intervals.h"
#include "storage/replay.h"

namespace fabtrack::server {
namespace {

// Returns the unbroken parts of `period` in which the tool was in `tool_set`.
std::vector<Period> TimesInSet(const e10::Tool& tool, const std::string& tool_set, Period period) {
  std::vector<Period> times;
  for (auto ruler = tool.rulers.begin(); ruler != tool.rulers.end(); ++ruler) {
    const auto next = std::next(ruler);
    const Period ruled = {std::max(ruler->first, period.from),
                          next == tool.rulers.end() ? period.to : std::min(next->first, period.to)};
    const std::string& its_set = tool.LayoutOf(ruler->second).definition.tool_set;
    if (ruled.empty() || its_set.empty() || !absl::EqualsIgnoreCase(its_set, tool_set)) continue;
    if (!times.empty() && times.back().to == ruled.from) {
      times.back().to = ruled.to;
    } else {
      times.push_back(ruled);
    }
  }
  return times;
}

std::set<e10::PartId> ServersOf(const e10::Catalog& catalog, const e10::Tool& tool,
                                const Repeated<std::string>& modules) {
  if (modules.empty()) return {e10::kWholeTool};
  std::set<e10::PartId> servers;
  for (const std::string& module : modules) {
    const auto entity = catalog.Find(absl::StrCat(tool.names[e10::kWholeTool], "/", module));
    if (entity && entity->tool == tool.id) servers.insert(entity->part);
  }
  return servers;
}

// A tool or module that does the jobs of a tool set, for as long as it does.
struct ServingPart {
  e10::PartId part = 0;
  const maintenance::Program* program = nullptr;
  Period period;
};

// Returns those of `parts` that serve for some of `time`. All their periods start when that does.
std::vector<ServingPart> ServingIn(Period time, const e10::Tool& tool,
                                   const std::set<e10::PartId>& parts, const Rulebook& rulebook) {
  std::vector<ServingPart> serving;
  for (const e10::PartId part : parts) {
    // A stop that the retirement cuts short has no known length.
    const Period served = {time.from, std::min(time.to, tool.RetiredAt(part))};
    if (served.empty()) continue;
    serving.push_back({part, &rulebook.ProgramOf(tool, part, served.to - 1), served});
  }
  return serving;
}

// Adds what `serving`, a result of ServingIn(), did. Only parts that serve until `end` count among
// the tools. The history before their periods is read once for them all.
absl::Status AddUsage(storage::Connection& connection, const e10::Tool& tool,
                      const Rulebook& rulebook, const std::vector<ServingPart>& serving, Micros end,
                      queueing::Usage& usage) {
  if (serving.empty()) return absl::OkStatus();
  const Micros start = serving.front().period.from;
  // It matters only to a process set or cluster tool, which serves alone as a rule.
  const e10::PartSet with_classes = rulebook.PartsWithClasses(tool, serving.front().period.to - 1);

  // The earlier PMs tell which class an unnamed one is for.
  maintenance::Ledgers past;
  for (const ServingPart& each : serving) {
    past.emplace(each.part, maintenance::Ledger(*each.program, /*slots=*/nullptr));
  }
  ASSIGN_OR_RETURN(storage::Replay earlier,
                   storage::Replay::FromPageOf(connection, tool, kBeginningOfTime));
  maintenance::Bookkeeper bookkeeper(tool, with_classes, earlier.state(), past);
  RETURN_IF_ERROR(earlier.AdvanceTo(start, bookkeeper));

  for (const ServingPart& each : serving) {
    ASSIGN_OR_RETURN(storage::Replay replay, storage::Replay::FromPageOf(connection, tool, start));
    RETURN_IF_ERROR(replay.SkipTo(start));
    const int tools = usage.tools;
    queueing::Gauge gauge(tool, with_classes, each.part, *each.program,
                          std::move(past.at(each.part)), replay.state(), start, usage);
    RETURN_IF_ERROR(replay.AdvanceTo(each.period.to, gauge));
    gauge.Finish(each.period.to);
    if (each.period.to < end) usage.tools = tools;
  }
  return absl::OkStatus();
}

// If the tools of a set have PMs that are done on their modules, says how to plan those.
std::optional<std::string> HintAtModules(const queueing::Usage& usage, const Rulebook& rulebook,
                                         const std::string& tool_set) {
  for (const maintenance::Program* program : rulebook.programs()) {
    if (!absl::EqualsIgnoreCase(program->tool_set, tool_set) || program->modules.empty() ||
        program->pm_classes.empty()) {
      continue;
    }
    return absl::StrCat("the PMs of the program ", program->name,
                        " are done on modules; to plan them, give --module ",
                        absl::StrJoin(program->modules, " --module "));
  }
  if (usage.pm_while_up == 0) return std::nullopt;
  return "modules had PMs while their tools ran on; to plan those, give each with --module";
}

double FourDigits(double value) {
  if (value == 0) return 0;
  const double scale = std::pow(10, std::max(0.0, 3 - std::floor(std::log10(value))));
  return std::round(value * scale) / scale;
}

// A period such as the last 13 weeks moves with the clock, and a simulation magnifies the least
// change in its inputs. Rounded figures give the same plan a moment later, and are easier to read.
void RoundFigures(queueing::ToolSet& set) {
  for (double* each : {&set.arrival_rate, &set.service_time, &set.operating_share})
    *each = FourDigits(*each);
  const auto round_cv = [](double& cv) { cv = std::round(1'000 * cv) / 1'000; };
  for (queueing::PmClass& pm : set.pm_classes) {
    for (double* each : {&pm.cycle, &pm.max_cycle, &pm.work, &pm.setup}) *each = FourDigits(*each);
    round_cv(pm.cv);
  }
  for (queueing::Breakdown& breakdown : set.breakdowns) {
    for (double* each : {&breakdown.cycle, &breakdown.duration}) *each = FourDigits(*each);
    round_cv(breakdown.cv);
  }
}

}  // namespace

const maintenance::Program* ProgramFor(const std::string& tool_set,
                                       const Repeated<std::string>& modules,
                                       const Rulebook& rulebook) {
  const auto folded = [](const auto& names) {
    std::set<std::string> all;
    for (const std::string& name : names) all.insert(storage::NameKey(name));
    return all;
  };
  for (const maintenance::Program* program : rulebook.programs()) {
    if (!tool_set.empty() && absl::EqualsIgnoreCase(program->tool_set, tool_set) &&
        folded(program->modules) == folded(modules)) {
      return program;
    }
  }
  return nullptr;
}

absl::StatusOr<queueing::Usage> ReadUsage(Tracker& tracker, const std::string& tool_set,
                                          const Repeated<std::string>& modules, Period period) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, tracker.Read(Progress::Read::kLongRunning));
  RETURN_IF_ERROR(snapshot.failure);
  Rulebook rulebook;
  RETURN_IF_ERROR(rulebook.Refresh(snapshot));
  period.to = std::min(period.to, snapshot.now);
  queueing::Usage usage;
  bool has_servers = false;
  for (const e10::Tool& tool : snapshot.catalog->tools()) {
    for (const Period time : TimesInSet(tool, tool_set, period)) {
      const std::vector<ServingPart> serving =
          ServingIn(time, tool, ServersOf(*snapshot.catalog, tool, modules), rulebook);
      RETURN_IF_ERROR(AddUsage(*snapshot.connection, tool, rulebook, serving, period.to, usage));
      for (const ServingPart& each : serving) has_servers |= each.period.to == period.to;
    }
  }
  if (usage.tools > 0 || (has_servers && usage.operations == 0)) return usage;
  return absl::NotFoundError(
      absl::StrCat("the plant has no ", modules.empty() ? "tool" : "such module",
                   " in the tool set ", Quote(tool_set), " at the period's end"));
}

absl::StatusOr<queueing::Measurement> MeasureLoad(const queueing::Usage& usage,
                                                  const Rulebook& rulebook,
                                                  const std::string& tool_set,
                                                  const Repeated<std::string>& modules) {
  ASSIGN_OR_RETURN(queueing::Measurement measurement, Measure(usage));
  if (const auto hint = modules.empty() ? HintAtModules(usage, rulebook, tool_set) : std::nullopt) {
    if (measurement.set.pm_classes.empty())
      return absl::FailedPreconditionError("the tools had no PM of their own, as " + *hint);
    measurement.doubts.push_back(*hint);
  }
  if (const maintenance::Program* program = ProgramFor(tool_set, modules, rulebook))
    AlignWithProgram(usage, *program, measurement);
  RoundFigures(measurement.set);
  return measurement;
}

}  // namespace fabtrack::server
