// The schedules of the reference problems against the best known, each from a daemon of its own.

#include <cstdlib>
#include <iostream>
#include <stdexcept>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "proto/yaml/reader.h"
#include "server/wire/schedule_problem.h"
#include "tests/bench/peak_memory.h"
#include "tests/bench/suites.h"
#include "tests/e2e/programs.h"
#include "tests/support/scheduling/checker.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

struct ReferenceProblem {
  const char* file;
  int seconds;
  double cost_without_pms;
  double best_known_cost;
};

// The independent checker's cost of a schedule in CSV, which must keep the rules.
double CheckedCost(const std::string& path, const std::string& csv) {
  v1::ScheduleJob job;
  test::Require(ReadYamlFile(path, job));
  scheduling::Starts starts;
  for (const e2e::CsvRow& row : e2e::ParseCsv(csv)) starts.push_back(std::stoi(row.at("start")));
  const test::CheckedSchedule checked =
      test::CheckSchedule(test::Require(server::FromWire(job)).problem, starts);
  if (!checked.faults.empty()) throw std::runtime_error(path + ": " + checked.faults.front());
  return checked.cost;
}

// Returns the daemon's peak memory.
double BenchProblem(Scoreboard& scoreboard, const std::string& data,
                    const ReferenceProblem& problem) {
  const std::string path = absl::StrCat(data, "/schedules/", problem.file);
  const e2e::ScratchFolder folder;
  const e2e::RunningDaemon daemon(folder.Path("fab.db"));
  e2e::Outcome outcome;
  const double seconds = Seconds([&] {
    outcome = daemon.Run(
        {"schedule", path, "--seconds", absl::StrCat(problem.seconds), "--format", "csv"});
  });
  if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
  const double cost = CheckedCost(path, outcome.out);
  const double added = cost - problem.cost_without_pms;
  const double best_added = problem.best_known_cost - problem.cost_without_pms;
  scoreboard.AtMost(
      absl::StrCat("The cost that PMs add in ", problem.file),
      absl::StrFormat("%.2f in %s; best known %.2f", added, FormatSeconds(seconds), best_added),
      100 * added / best_added, 103, "%");
  return PeakMebibytes(daemon);
}

}  // namespace

void BenchScheduleFiles(Scoreboard& scoreboard) {
  const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) {
    std::cerr << "The schedule files are skipped, as FABTRACK_REFERENCE_DATA is not set\n";
    return;
  }
  BenchProblem(scoreboard, data, {"small.yaml", 10, 0, 2.53});
  BenchProblem(scoreboard, data, {"two-sets.yaml", 10, 42.64, 62.43});
  BenchProblem(scoreboard, data, {"area.yaml", 10, 451.15, 518.13});
  const double memory = BenchProblem(scoreboard, data, {"fab.yaml", 60, 6'312.21, 7'321.63});
  scoreboard.AtMost("Memory for fab.yaml", "the daemon's peak resident", memory, 256, " MiB");
}

}  // namespace fabtrack::bench
