// The rule `scheduled` against the other three in a simulated area, and the time of an ack while
// the daemon plans a whole fab.

#include <spdlog/spdlog.h>

#include <array>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "core/base/parallel.h"
#include "core/stats/interval.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "proto/support/timestamp.h"
#include "server/daemon.h"
#include "tests/bench/simulated_area.h"
#include "tests/bench/suites.h"
#include "tests/bench/workload.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

using test::Require;

constexpr size_t kAreaRuns = 10;

std::vector<AreaOutcome> SimulateAreas(maintenance::ReleaseRule rule) {
  std::vector<AreaOutcome> outcomes(kAreaRuns);
  Require(ParallelFor(kAreaRuns, CoreCount(), Unwatched, [&](size_t run) {
    outcomes[run] = SimulateArea(rule, run);
    return absl::OkStatus();
  }));
  return outcomes;
}

// The mean over the runs of `of_run`, which is given the number of each.
template <typename Function>
stats::Interval MeanOfAreaRuns(const Function& of_run) {
  std::vector<double> values(kAreaRuns);
  for (size_t run = 0; run < kAreaRuns; ++run) values[run] = of_run(run);
  return stats::MeanOf(values).value_or(stats::Interval());
}

std::string WithInterval(const stats::Interval& interval) {
  return absl::StrFormat("%.2f (%.2f to %.2f)", interval.mean, interval.lower, interval.upper);
}

void BenchClosedLoop(Scoreboard& scoreboard) {
  using maintenance::ReleaseRule;
  const auto figures = [](const std::vector<AreaOutcome>& runs) {
    return absl::StrCat(
        "cycle time ", WithInterval(MeanOfAreaRuns([&](size_t i) { return runs[i].cycle_hours; })),
        " h; late PMs ",
        WithInterval(MeanOfAreaRuns([&](size_t i) { return 100 * runs[i].late_share; })),
        "%; PM hours a tool and week ",
        WithInterval(MeanOfAreaRuns([&](size_t i) { return runs[i].pm_hours; })));
  };
  const std::vector<AreaOutcome> scheduled = SimulateAreas(ReleaseRule::kScheduled);
  const stats::Interval moves = MeanOfAreaRuns([&](size_t i) { return scheduled[i].moves_per_pm; });
  scoreboard.Note(
      "A simulated area under scheduled: moves of each PM",
      absl::StrCat(
          figures(scheduled), "; moves ", WithInterval(moves), ", within a day of the start ",
          WithInterval(MeanOfAreaRuns([&](size_t i) { return scheduled[i].near_moves_per_pm; }))),
      moves.mean, "");

  constexpr std::array kOtherRules = {std::pair("age", ReleaseRule::kAge),
                                      std::pair("availability", ReleaseRule::kAvailability),
                                      std::pair("buffer", ReleaseRule::kBuffer)};
  for (const auto& [name, rule] : kOtherRules) {
    const std::vector<AreaOutcome> other = SimulateAreas(rule);
    const stats::Interval saved = MeanOfAreaRuns(
        [&](size_t i) { return 100 * (1 - (scheduled[i].cycle_hours / other[i].cycle_hours)); });
    scoreboard.Note(
        absl::StrCat("Cycle time that scheduled saves over ", name),
        absl::StrCat("saved ", WithInterval(saved), "%; under that rule ", figures(other)),
        saved.mean, "%");
  }
}

// Tool sets of 20 tools, each with a weekly PM. A crew has five sets.
void ApplyWeeklyPms(const Client& client, v1::ReleaseRule rule) {
  v1::ApplyPlantRequest request;
  v1::Plant& plant = *request.mutable_plant();
  for (int i = 0; i < kTools; ++i) {
    v1::Tool& tool = *plant.add_tools();
    tool.set_name(absl::StrCat("T", i));
    tool.set_tool_set(absl::StrCat("S", i / 20));
    if (i % 100 == 0) {
      v1::Crew& crew = *plant.add_crews();
      crew.set_name(absl::StrCat("C", i / 100));
      crew.set_technicians(4);
    }
    if (i % 20 != 0) continue;
    v1::PmProgram& program = *plant.add_pm_programs();
    program.set_name(tool.tool_set());
    program.set_tool_set(tool.tool_set());
    program.set_release(rule);
    v1::PmClass& weekly = *program.add_pm_classes();
    weekly.set_name("weekly");
    weekly.mutable_calendar_time()->set_seconds(int64_t{7} * 86'400);
    weekly.mutable_duration()->set_seconds(int64_t{4} * 3'600);
    weekly.set_crew(absl::StrCat("C", i / 100));
  }
  Require(client.Call<v1::ApplyPlantResponse>(request));
}

void SendStateOfTool(const Client& client, int tool, absl::Time time, const char* state) {
  v1::SendBatchRequest request;
  v1::Event& event = *request.mutable_batch()->add_events();
  event.set_entity(absl::StrCat("T", tool));
  *event.mutable_time() = ToTimestamp(time);
  event.set_state(state);
  Require(client.Call<v1::SendBatchResponse>(request));
}

void BenchAcksWhilePlanning(Scoreboard& scoreboard) {
  spdlog::set_level(spdlog::level::err);
  const test::ScratchFolder folder;
  const auto daemon = Require(server::Daemon::Start({.database_path = folder.Path("planned.db")}));
  const Client client(daemon->InProcessChannel());
  ApplyWeeklyPms(client, v1::RELEASE_RULE_AGE);
  for (int tool = 0; tool < kTools; ++tool) {
    SendStateOfTool(client, tool, absl::Now() - absl::Hours(1 + (tool * 37 % 160)),
                    tool % 5 == 0 ? "SBY" : "PRD");
  }

  // A round has an event for each tool and then reads the worklist. It returns whether that is
  // planned.
  const auto run_round = [&](std::vector<double>& acks) {
    for (int tool = 0; tool < kTools; ++tool) {
      acks.push_back(Seconds(
          [&] { SendStateOfTool(client, tool, absl::Now(), tool % 5 == 0 ? "SBY" : "PRD"); }));
    }
    v1::ListRecommendationsRequest request;
    request.set_page_size(1);
    const auto list = Require(client.Call<v1::ListRecommendationsResponse>(request));
    return list.recommendations(0).has_planned_start();
  };
  std::vector<double> quiet;
  for (int round = 0; round < 5; ++round) run_round(quiet);
  ApplyWeeklyPms(client, v1::RELEASE_RULE_SCHEDULED);
  std::vector<double> planning;
  const absl::Time start = absl::Now();
  while (!run_round(planning)) {
    if (absl::Now() - start > absl::Minutes(5)) throw std::runtime_error("no plan was stored");
  }
  const double usual = Percentile(quiet, 0.99);
  scoreboard.AtMost(
      "One event's ack, p99, while the PMs of 1,000 tools are planned",
      absl::StrCat("with no planning ", FormatSeconds(usual), "; the plan was there after ",
                   FormatSeconds(absl::ToDoubleSeconds(absl::Now() - start))),
      Percentile(planning, 0.99) * 1e3, (3 * usual * 1e3) + 10, " ms");
}

}  // namespace

void BenchPmCalendar(Scoreboard& scoreboard) {
  BenchAcksWhilePlanning(scoreboard);
  BenchClosedLoop(scoreboard);
}

}  // namespace fabtrack::bench
