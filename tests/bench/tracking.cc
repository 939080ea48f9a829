// Ingest, reports, latency and footprint of a real daemon, at 10 million events and at 1 million.

#include <cmath>
#include <deque>
#include <filesystem>
#include <iostream>
#include <optional>
#include <stop_token>
#include <thread>

#include "absl/strings/str_format.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/metrics.pb.h"
#include "storage/sqlite.h"
#include "tests/bench/baseline.h"
#include "tests/bench/suites.h"
#include "tests/e2e/programs.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

using test::Require;

constexpr int64_t kLarge = 10'000'000;
constexpr int64_t kSmall = 1'000'000;

double PeakMebibytes(const e2e::RunningDaemon& daemon) {
  const std::string status = e2e::ReadFile("/proc/" + std::to_string(daemon.pid()) + "/status");
  const std::string field = "VmHWM:";
  return std::stod(status.substr(status.find(field) + field.size())) / 1024;
}

// One build's daemon, on a new file that has the plant of a workload.
class Site {
 public:
  Site(e2e::Build build, const Workload& workload)
      : build_(std::move(build)), workload_(&workload) {
    Start();
    workload.ApplyPlant(client());
  }

  const e2e::RunningDaemon& daemon() const { return daemon_.value(); }

  void Start() {
    daemon_.emplace(build_, path_);
    client_ = Require(Client::Connect(daemon_->address()));
  }

  void Stop() { daemon_.value().Stop(); }

  // These two need the daemon stopped, which folds the write-ahead log into the file.
  double FileBytes() const { return static_cast<double>(std::filesystem::file_size(path_)); }
  int64_t FileFormat() const {
    const auto connection = Require(storage::Connection::Open(path_));
    return Require(connection->Integer("PRAGMA user_version")).value_or(0);
  }

  // From the next start on, the file is served by `build`.
  void SwitchTo(const e2e::Build& build) { build_ = build; }

  double ProductiveHours() const { return ReportOnAll(client(), workload_->period); }

  void RequireHours(double expected) const {
    const double hours = ProductiveHours();
    if (std::abs(hours - expected) <= 1e-9 * expected) return;
    throw std::runtime_error(absl::StrFormat("%s reports %f productive hours instead of %f",
                                             build_.folder, hours, expected));
  }

  double IngestSeconds(int batch_events = kBatchEvents) const {
    return Seconds([&] {
      workload_->Stream(client(), batch_events);
      AwaitMapping();
    });
  }

  // Runs `fabtrack`, and waits until what it did is queryable.
  double CommandSeconds(const std::vector<std::string>& arguments) const {
    return Seconds([&] {
      const e2e::Outcome outcome = daemon().Run(arguments);
      if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
      AwaitMapping();
    });
  }

  // The period is cut by a month at each end, so that both edges fall within the history.
  double OneReportSeconds(int tool) const {
    v1::ListReportsRequest request;
    *request.mutable_period() = workload_->period;
    request.mutable_period()->mutable_from()->set_seconds(workload_->period.from().seconds() +
                                                          kMonth);
    request.mutable_period()->mutable_to()->set_seconds(workload_->period.to().seconds() - kMonth);
    request.add_entities(plant_.tools(tool).name());
    return Seconds([&] { Require(client().Call<v1::ListReportsResponse>(request)); });
  }

  double LateEventSeconds(int tool) const {
    return Seconds([&] {
      SendOne(client(), tool, workload_->period.to().seconds() - (6 * kMonth));
      AwaitMapping(tool);
    });
  }

  struct AckSamples {
    std::vector<double> daemon;
    std::vector<double> bare;
  };

  // Adds a sample for each tool, taken while this daemon makes reports. Calls to the daemon and to
  // the bare server take turns, so that both meet the same load.
  void SampleAcksBeside(const Client& bare, int round, AckSamples& samples) const {
    const std::jthread reporter([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) ReportOnAll(client(), workload_->period);
    });
    for (int tool = 0; tool < kTools; ++tool) {
      const int64_t time = workload_->period.to().seconds() + 1 + (int64_t{round} * kTools) + tool;
      samples.daemon.push_back(Seconds([&] { SendOne(client(), tool, time); }));
      samples.bare.push_back(Seconds([&] { SendOne(bare, tool, time); }));
    }
  }

  // Starts the stopped daemon, and waits until it answers a query.
  double StartSeconds() {
    return Seconds([&] {
      Start();
      AwaitMapping();
    });
  }

 private:
  static constexpr int64_t kMonth = int64_t{30} * 24 * 3600;

  const Client& client() const { return client_.value(); }

  // A query waits for all that was acked before it.
  void AwaitMapping(int tool = 0) const {
    v1::ListStatusesRequest request;
    request.add_entities(plant_.tools(tool).name());
    Require(client().Call<v1::ListStatusesResponse>(request));
  }

  void SendOne(const Client& to, int tool, int64_t unix_seconds) const {
    v1::SendBatchRequest request;
    v1::Event& event = *request.mutable_batch()->add_events();
    event.set_entity(plant_.tools(tool).name() + "/A");
    event.mutable_time()->set_seconds(unix_seconds);
    event.set_state("5300");
    Require(to.Call<v1::SendBatchResponse>(request));
  }

  e2e::Build build_;
  const Workload* workload_;
  e2e::ScratchFolder folder_;
  std::string path_ = folder_.Path("fab.db");
  v1::Plant plant_ = workload_->fab.Plant();
  std::optional<e2e::RunningDaemon> daemon_;
  std::optional<Client> client_;
};

// There is a site for each build, in the order of the builds. A vector would have to move them.
using Sites = std::deque<Site>;

Sites StartSites(const Builds& builds, const Workload& workload) {
  Sites sites;
  for (const e2e::Build& build : builds) sites.emplace_back(build, workload);
  return sites;
}

std::string Against(double seconds, double other, const char* other_name) {
  return absl::StrFormat("%s; %s %s", FormatSeconds(seconds), other_name, FormatSeconds(other));
}

void CompareWithBaseline(Scoreboard& scoreboard, const char* measure, const Figures& figures,
                         double baseline, double target) {
  const double seconds = scoreboard.CompareSeconds(measure, figures);
  scoreboard.AtLeast(measure, Against(seconds, baseline, "baseline"), baseline / seconds, target,
                     "x");
}

// Holds the median of `sample(site, round)` at 10 million events to twice that at 1 million.
void CompareSizes(Scoreboard& scoreboard, const std::string& measure, Sites& large, Sites& small,
                  int rounds, absl::FunctionRef<double(Site&, int)> sample) {
  const double at_large = scoreboard.CompareSeconds(measure, MedianInTurns(large, rounds, sample));
  const double at_small = scoreboard.CompareSeconds(measure + ", at 1 million events",
                                                    MedianInTurns(small, rounds, sample));
  scoreboard.AtMost(measure, Against(at_large, at_small, "at 1 million events"),
                    at_large / at_small, 2, "x");
}

void BenchImport(Scoreboard& scoreboard, const Builds& builds, const Workload& workload,
                 const BaselineResult& baseline) {
  const e2e::ScratchFolder folder;
  workload.WriteCsv(folder.Path("events.csv"));
  const Figures imports = MeasureEach(builds, [&](const e2e::Build& build) {
    const Site site(build, workload);
    const double seconds = site.CommandSeconds({"import", folder.Path("events.csv")});
    site.RequireHours(baseline.productive_hours);
    return seconds;
  });
  CompareWithBaseline(scoreboard, "CSV import, until queryable", imports, baseline.ingest_seconds,
                      5);
}

// The builds take turns by the round and not by the call. Otherwise both would have to make reports
// at once, which is twice the load that the measure is about.
void BenchAcks(Scoreboard& scoreboard, const Sites& sites) {
  const e2e::ScratchFolder folder;
  const auto bare_server = BareServer::Start(folder.Path("bare.db"));
  const Client bare = Require(Client::Connect(bare_server->address()));
  std::vector<Site::AckSamples> samples(sites.size());
  for (int round = 0; round < 5; ++round) {
    for (size_t i = 0; i < sites.size(); ++i) sites[i].SampleAcksBeside(bare, round, samples[i]);
  }
  const char* measure = "One event's ack, p99, while reports run";
  const Figures acks = MeasureEach(
      samples, [](const Site::AckSamples& own) { return Percentile(own.daemon, 0.99); });
  const double ack = scoreboard.CompareSeconds(measure, acks);
  const double bare_ack = Percentile(samples.front().bare, 0.99);
  scoreboard.AtMost(measure, Against(ack, bare_ack, "bare call"), ack * 1e3,
                    (3 * bare_ack * 1e3) + 10, " ms");
}

void BenchMemory(Scoreboard& scoreboard, const Sites& sites) {
  const char* measure = "Daemon memory";
  const Figures peaks =
      MeasureEach(sites, [](const Site& site) { return PeakMebibytes(site.daemon()); });
  scoreboard.AtMost(measure, "peak resident, over all of the above",
                    scoreboard.Compare(measure, peaks, " MiB"), 256, " MiB");
}

void BenchDisk(Scoreboard& scoreboard, Sites& sites) {
  const char* measure = "Disk for each event";
  const Figures sizes = MeasureEach(sites, [](Site& site) {
    site.Stop();
    const double bytes = site.FileBytes();
    site.Start();
    return bytes / kLarge;
  });
  const double bytes = scoreboard.Compare(measure, sizes, " bytes");
  scoreboard.AtMost(measure, absl::StrFormat("%.0f MB in all", bytes * kLarge / 1e6), bytes, 100,
                    " bytes");
}

// A source that sends each event as it happens pays for a whole record each time. There are only
// two tools here, so that what the file keeps for each entity does not hide that cost.
void BenchSmallBatches(Scoreboard& scoreboard, const Builds& builds) {
  constexpr int64_t kBatches = 20'000;
  const Workload workload(kBatches, /*tools=*/2);
  const Figures sizes = MeasureEach(builds, [&](const e2e::Build& build) {
    Site site(build, workload);
    site.Stop();
    const double bytes_before = site.FileBytes();
    site.Start();
    site.IngestSeconds(/*batch_events=*/1);
    site.Stop();
    return (site.FileBytes() - bytes_before) / kBatches;
  });
  const char* measure = "Disk for each batch of one event";
  scoreboard.Note(measure, "20,000 numbered batches", scoreboard.Compare(measure, sizes, " bytes"),
                  " bytes");
}

// Gives the time that this build took.
double BenchRebuild(Scoreboard& scoreboard, const Sites& sites) {
  const Figures rebuilds = MeasureEach(sites, [](const Site& site) {
    const double hours = site.ProductiveHours();
    const double seconds = site.CommandSeconds({"rebuild"});
    site.RequireHours(hours);
    return seconds;
  });
  const double seconds = scoreboard.CompareSeconds("Rebuild", rebuilds);
  scoreboard.Note("Rebuild", "10 million events", seconds, " s");
  return seconds;
}

// Starts this build's daemon on the other build's file, as happens when a site upgrades.
void BenchUpgrade(Scoreboard& scoreboard, Site& ours, Site& theirs, double rebuild_seconds) {
  const double hours = theirs.ProductiveHours();
  ours.Stop();
  theirs.Stop();
  const int64_t our_format = ours.FileFormat();
  const int64_t their_format = theirs.FileFormat();
  if (their_format > our_format) {
    std::cerr << "bench: skipping the upgrade, since the other build's file has format "
              << their_format << " and this build knows only up to " << our_format << "\n";
    return;
  }
  theirs.SwitchTo(e2e::ThisBuild());
  const double seconds = theirs.StartSeconds();
  theirs.RequireHours(hours);
  scoreboard.AtMost("Upgrade of the other build's file, until serving",
                    absl::StrFormat("format %d to %d: %s", their_format, our_format,
                                    Against(seconds, rebuild_seconds, "one rebuild")),
                    seconds / rebuild_seconds, 1, "x");
}

}  // namespace

void BenchTracking(Scoreboard& scoreboard, const Builds& builds) {
  const e2e::ScratchFolder folder;
  const Workload workload(kLarge);
  std::cerr << "bench: loading the baseline with 10 million events over "
            << (workload.period.to().seconds() - workload.period.from().seconds()) / 86'400
            << " days\n";
  const BaselineResult baseline = RunBaseline(workload, folder.Path("baseline.db"));

  Sites large = StartSites(builds, workload);
  const Figures ingests = MeasureEach(large, [](const Site& site) { return site.IngestSeconds(); });
  CompareWithBaseline(scoreboard, "Ingest over gRPC, until queryable", ingests,
                      baseline.ingest_seconds, 5);
  const Figures all_reports = MedianInTurns(large, 9, [&](const Site& site, int /*round*/) {
    return Seconds([&] { site.RequireHours(baseline.productive_hours); });
  });
  CompareWithBaseline(scoreboard, "All metrics of all entities", all_reports,
                      baseline.query_seconds, 20);
  BenchImport(scoreboard, builds, workload, baseline);

  const Workload light_workload(kSmall);
  Sites small = StartSites(builds, light_workload);
  for (const Site& site : small) site.IngestSeconds();
  CompareSizes(scoreboard, "One tool's report", large, small, kTools,
               [](const Site& site, int tool) { return site.OneReportSeconds(tool); });
  CompareSizes(scoreboard, "One event six months late, until queryable", large, small, kTools,
               [](const Site& site, int tool) { return site.LateEventSeconds(tool); });

  BenchAcks(scoreboard, large);
  BenchMemory(scoreboard, large);
  CompareSizes(scoreboard, "Restart until serving", large, small, 9, [](Site& site, int /*round*/) {
    site.Stop();
    return site.StartSeconds();
  });
  BenchDisk(scoreboard, large);
  BenchSmallBatches(scoreboard, builds);
  const double rebuild_seconds = BenchRebuild(scoreboard, large);
  if (large.size() > 1) BenchUpgrade(scoreboard, large[0], large[1], rebuild_seconds);
}

}  // namespace fabtrack::bench
