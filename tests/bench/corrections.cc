// What undoing a mistake costs in a real daemon, and what the audit and the warnings add to
// reports.

#include <algorithm>
#include <cmath>
#include <iostream>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/metrics.pb.h"
#include "tests/bench/suites.h"
#include "tests/bench/workload.h"
#include "tests/e2e/programs.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

using test::Require;

constexpr int64_t kHistoryEvents = 10'000'000;
constexpr int64_t kSecondsPerDay = 86'400;

// One build's daemon, on a new file that has the plant of a workload.
class CorrectedFab {
 public:
  CorrectedFab(const e2e::Build& build, const Workload& workload)
      : daemon_(build, folder_.Path("fab.db")),
        client_(Require(Client::Connect(daemon_.address()))) {
    workload.ApplyPlant(client_);
  }

  const Client& client() const { return client_; }

  // Times `work` until what it did is queryable. A query waits for all that was acked before it.
  double SecondsUntilQueryable(absl::FunctionRef<void()> work) const {
    return Seconds([&] {
      work();
      v1::ListStatusesRequest request;
      request.set_page_size(1);
      Require(client_.Call<v1::ListStatusesResponse>(request));
    });
  }

  struct Import {
    int64_t id = 0;
    double seconds = 0;
  };

  Import ImportCsv(const Workload& workload) const {
    const std::string path = folder_.Path("events.csv");
    workload.WriteCsv(path);
    const double seconds = SecondsUntilQueryable([&] { Run({"import", path}); });
    return {
        Require(client_.Call<v1::ListImportsResponse>(v1::ListImportsRequest())).imports(0).id(),
        seconds};
  }

  double RetractionSeconds(const Import& import) const {
    return SecondsUntilQueryable([&] {
      Run({"retract", "--import", absl::StrCat(import.id), "--why", "the wrong time zone"});
    });
  }

  void SetSilenceAfter(int64_t days) const {
    v1::ApplyPlantRequest request;
    request.mutable_plant()->mutable_silence_after()->set_seconds(days * kSecondsPerDay);
    SecondsUntilQueryable([&] { Require(client_.Call<v1::ApplyPlantResponse>(request)); });
  }

 private:
  void Run(const std::vector<std::string>& arguments) const {
    const e2e::Outcome outcome = daemon_.Run(arguments);
    if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
  }

  e2e::ScratchFolder folder_;
  e2e::RunningDaemon daemon_;
  Client client_;
};

void RequireSameHours(double hours, double expected, const char* when) {
  if (std::abs(hours - expected) <= 1e-9 * expected) return;
  throw std::runtime_error(
      absl::StrCat(hours, " productive hours instead of ", expected, " ", when));
}

void AddRatio(Scoreboard& scoreboard, const char* measure, double seconds, const char* other_name,
              double other_seconds, double target) {
  scoreboard.AtMost(
      measure,
      absl::StrCat(FormatSeconds(seconds), "; ", other_name, " ", FormatSeconds(other_seconds)),
      seconds / other_seconds, target, "x");
}

// Returns `count` of the workload's events from the index `first` on, each moved by `hours`.
Workload Excerpt(Workload workload, int64_t first, int64_t count, int64_t hours = 0) {
  workload.events = {workload.events.begin() + first, workload.events.begin() + first + count};
  for (demo_fab::Happening& event : workload.events) event.unix_millis += hours * 3'600'000;
  return workload;
}

// The shorter history is the first tenth of the longer, so the mistake lies among the same events.
void BenchRetraction(Scoreboard& scoreboard, const CorrectedFab& fab, const Workload& workload,
                     const Workload& mistake) {
  const CorrectedFab young_fab(e2e::ThisBuild(), workload);
  young_fab.ImportCsv(Excerpt(workload, 0, kHistoryEvents / 10));
  const double hours = ReportOnAll(fab.client(), workload.period);
  std::vector<double> imports;
  std::vector<double> retractions;
  std::vector<double> young_retractions;
  for (int round = 0; round < 3; ++round) {
    const CorrectedFab::Import import = fab.ImportCsv(mistake);
    imports.push_back(import.seconds);
    retractions.push_back(fab.RetractionSeconds(import));
    young_retractions.push_back(young_fab.RetractionSeconds(young_fab.ImportCsv(mistake)));
  }
  RequireSameHours(ReportOnAll(fab.client(), workload.period), hours, "after a retraction");
  const double seconds = Percentile(retractions, 0.5);
  AddRatio(scoreboard, "Retracting an import of 100,000 events", seconds, "importing it",
           Percentile(imports, 0.5), 2);
  AddRatio(scoreboard, "The same, against a tenth of the history", seconds, "at 1 million events",
           Percentile(young_retractions, 0.5), 2);
}

// Each report is asked for as it was while the mistake was in force.
void BenchAsOf(Scoreboard& scoreboard, const CorrectedFab& fab, const Workload& workload,
               const Workload& mistake) {
  constexpr int kSampledTools = 50;
  const v1::Plant plant = workload.fab.Plant();
  const auto report = [&](int tool, int64_t as_of) {
    v1::ListReportsRequest request;
    *request.mutable_period() = workload.period;
    request.add_entities(plant.tools(tool).name());
    if (as_of != 0) request.mutable_as_of()->set_revision(as_of);
    return Require(fab.client().Call<v1::ListReportsResponse>(request));
  };
  const CorrectedFab::Import import = fab.ImportCsv(mistake);
  std::vector<v1::ListReportsResponse> then(kSampledTools);
  const double plain =
      MedianSeconds(kSampledTools, [&](int tool) { then[tool] = report(tool, 0); });
  fab.RetractionSeconds(import);
  const std::vector<double> samples = Samples(kSampledTools, [&](int tool) {
    RequireSameHours(report(tool, then[tool].revision()).reports(0).quantities().productive_hours(),
                     then[tool].reports(0).quantities().productive_hours(), "as of a revision");
  });
  scoreboard.AtMost("One tool's report as of a revision",
                    absl::StrCat("the slowest of ", kSampledTools, " tools; with no --as-of ",
                                 FormatSeconds(plain)),
                    Percentile(samples, 1), 1, " s");
}

bool WarnsOfSilence(const Client& client, const v1::Period& period) {
  v1::ListReportsRequest request;
  *request.mutable_period() = period;
  request.set_page_size(1);
  const auto response = Require(client.Call<v1::ListReportsResponse>(request));
  return std::ranges::any_of(response.reports(0).warnings(), [](const v1::Warning& warning) {
    return warning.kind() == v1::Warning::KIND_SILENT_TOOL;
  });
}

// The period reaches a month past the last event, so every tool draws a warning of silence.
void BenchWarnings(Scoreboard& scoreboard, const Builds& builds, const CorrectedFab& fab,
                   const Workload& workload) {
  constexpr int kRounds = 21;
  v1::Period period = workload.period;
  period.mutable_to()->set_seconds(period.to().seconds() + (30 * kSecondsPerDay));
  const auto report_on = [&](const CorrectedFab* each, int /*round*/) {
    return Seconds([&] { ReportOnAll(each->client(), period); });
  };
  const std::vector<int64_t> silent_days = {365, 7};
  const Figures seconds = MedianInTurns(silent_days, kRounds, [&](int64_t days, int round) {
    fab.SetSilenceAfter(days);
    if (WarnsOfSilence(fab.client(), period) != (days < 30))
      throw std::runtime_error("the warning of silence is wrong");
    return report_on(&fab, round);
  });
  const char* measure = "All metrics of all entities, with warnings";
  AddRatio(scoreboard, measure, seconds[1], "with no tool silent", seconds[0], 1.1);
  if (builds.size() == 1) return;

  const CorrectedFab other(builds[1], workload);
  workload.Stream(other.client());
  RequireSameHours(ReportOnAll(fab.client(), period), ReportOnAll(other.client(), period),
                   "beside the other build");
  const std::vector<const CorrectedFab*> both = {&fab, &other};
  const Figures by_build = MedianInTurns(both, kRounds, report_on);
  AddRatio(scoreboard, "The same, against the other build",
           scoreboard.CompareSeconds(measure, by_build), "the other build", by_build[1], 1.1);
}

// Sends so many different states of a new entity, `step` seconds apart.
double StatesSeconds(const CorrectedFab& fab, const std::string& entity, int count, int64_t step) {
  std::vector<v1::SendBatchRequest> requests(count / kBatchEvents);
  for (int i = 0; i < count; ++i) {
    v1::Event& event = *requests[i / kBatchEvents].mutable_batch()->add_events();
    event.set_entity(entity);
    event.mutable_time()->set_seconds(1'700'000'000 + (i * step));
    event.set_state(i % 2 == 0 ? "PRD" : "SBY");
    event.set_reason(absl::StrCat("lot ", i));
  }
  return fab.SecondsUntilQueryable([&] {
    for (const auto& request : requests) Require(fab.client().Call<v1::SendBatchResponse>(request));
  });
}

// Four times the events take 4 times as long at a linear cost, and 16 times at a quadratic one.
void BenchStuckClock(Scoreboard& scoreboard, const CorrectedFab& fab) {
  int entities = 0;
  const auto median = [&](int count, int64_t step) {
    std::vector<double> samples(3);
    for (double& sample : samples)
      sample = StatesSeconds(fab, absl::StrCat("STUCK-", ++entities), count, step);
    return Percentile(samples, 0.5);
  };
  const double few = median(20'000, 0);
  const double many = median(80'000, 0);
  scoreboard.AtMost("80,000 states at one instant, stored or refused",
                    absl::StrCat(FormatSeconds(many), "; 20,000 take ", FormatSeconds(few),
                                 "; 80,000 a second apart ", FormatSeconds(median(80'000, 1))),
                    many / few, 6, "x");
}

}  // namespace

void BenchCorrections(Scoreboard& scoreboard, const Builds& builds) {
  std::cerr << "bench: importing 10 million events\n";
  const Workload workload(kHistoryEvents);
  const CorrectedFab fab(builds.front(), workload);
  const CorrectedFab::Import whole = fab.ImportCsv(workload);
  BenchWarnings(scoreboard, builds, fab, workload);

  // Some days of every tool's events come a second time, read in the wrong time zone.
  const Workload mistake =
      Excerpt(workload, kHistoryEvents / 20, kHistoryEvents / 100, /*hours=*/8);
  BenchRetraction(scoreboard, fab, workload, mistake);
  BenchAsOf(scoreboard, fab, workload, mistake);
  BenchStuckClock(scoreboard, fab);

  const double seconds = fab.RetractionSeconds(whole);
  RequireSameHours(ReportOnAll(fab.client(), workload.period), 0, "with all events retracted");
  AddRatio(scoreboard, "Retracting an import of 10 million events", seconds, "importing it",
           whole.seconds, 2);
}

}  // namespace fabtrack::bench
