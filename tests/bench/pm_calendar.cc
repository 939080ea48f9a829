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
#include "absl/strings/str_join.h"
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

std::vector<AreaOutcome> SimulateAreas(maintenance::ReleaseRule rule, int64_t max_wip = 0) {
  std::vector<AreaOutcome> outcomes(kAreaRuns);
  Require(ParallelFor(kAreaRuns, CoreCount(), Unwatched, [&](size_t run) {
    outcomes[run] = SimulateArea(rule, max_wip, run);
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

// Such as "cycle time 2.01 (1.96 to 2.07) h".
std::string FigureOf(const std::vector<AreaOutcome>& runs, const char* name,
                     double AreaOutcome::* figure, const char* unit) {
  return absl::StrCat(
      name, " ", WithInterval(MeanOfAreaRuns([&](size_t i) { return runs[i].*figure; })), unit);
}

void NoteAreaRuns(const std::string& rule, const std::vector<AreaOutcome>& runs,
                  Scoreboard& scoreboard) {
  scoreboard.Note(
      "Cycle time of a simulated area under " + rule,
      absl::StrJoin(
          {FigureOf(runs, "cycle time", &AreaOutcome::cycle_hours, " h"),
           FigureOf(runs, "late PMs", &AreaOutcome::late_percent, "%"),
           FigureOf(runs, "PM hours a tool and week", &AreaOutcome::pm_hours, ""),
           FigureOf(runs, "moves of a PM", &AreaOutcome::moves_per_pm, ""),
           FigureOf(runs, "within a day of its start", &AreaOutcome::near_moves_per_pm, ""),
           FigureOf(runs, "starts after the plan by", &AreaOutcome::slip_hours, " h")},
          "; "),
      MeanOfAreaRuns([&](size_t i) { return runs[i].cycle_hours; }).mean, " h");
}

void BenchClosedLoop(Scoreboard& scoreboard) {
  using maintenance::ReleaseRule;
  using Runs = std::pair<std::string, std::vector<AreaOutcome>>;
  constexpr int64_t kMaxWip = 4;  // A lot for each tool.
  const std::array others = {Runs("age", SimulateAreas(ReleaseRule::kAge)),
                             Runs("availability", SimulateAreas(ReleaseRule::kAvailability)),
                             Runs("buffer", SimulateAreas(ReleaseRule::kBuffer, kMaxWip))};
  for (const auto& [rule, runs] : others) NoteAreaRuns(rule, runs, scoreboard);
  for (const int64_t max_wip : {int64_t{0}, kMaxWip}) {
    const std::string name = max_wip == 0 ? "scheduled" : "scheduled with max_wip";
    const std::vector<AreaOutcome> scheduled = SimulateAreas(ReleaseRule::kScheduled, max_wip);
    NoteAreaRuns(name, scheduled, scoreboard);
    for (const Runs& other : others) {
      const stats::Interval share = MeanOfAreaRuns(
          [&](size_t i) { return 100 * scheduled[i].cycle_hours / other.second[i].cycle_hours; });
      // Only with `max_wip` must it be clearly the better.
      scoreboard.AtMost(absl::StrCat("Cycle time under ", name, ", to that under ", other.first,
                                     ": the ", max_wip == 0 ? "lower" : "upper", " bound"),
                        WithInterval(share) + "%", max_wip == 0 ? share.lower : share.upper, 100,
                        "%");
    }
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
