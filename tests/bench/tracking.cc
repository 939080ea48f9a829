// Ingest, reports, latency and footprint of a real daemon, at 10 million events and at 1 million.

#include <atomic>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <optional>
#include <thread>

#include "absl/strings/str_format.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/metrics.pb.h"
#include "tests/bench/baseline.h"
#include "tests/bench/suites.h"
#include "tests/e2e/programs.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

using test::Require;

constexpr int64_t kLarge = 10'000'000;
constexpr int64_t kSmall = 1'000'000;

// A query waits for all that was acked before it.
void AwaitMapping(const Client& client, const std::string& entity) {
  v1::ListStatusesRequest request;
  request.add_entities(entity);
  Require(client.Call<v1::ListStatusesResponse>(request));
}

void RequireSameHours(double tracked, double baseline) {
  if (std::abs(tracked - baseline) <= 1e-9 * baseline) return;
  throw std::runtime_error(
      absl::StrFormat("%f productive hours; the baseline has %f", tracked, baseline));
}

double PeakMebibytes(const e2e::RunningDaemon& daemon) {
  const std::string status = e2e::ReadFile("/proc/" + std::to_string(daemon.pid()) + "/status");
  const std::string field = "VmHWM:";
  return std::stod(status.substr(status.find(field) + field.size())) / 1024;
}

// A daemon that has taken in a workload.
class Site {
 public:
  Site(const Workload& workload, std::string path) : workload_(&workload), path_(std::move(path)) {
    Start();
    workload.ApplyPlant(client());
  }

  const Client& client() const { return client_.value(); }
  const e2e::RunningDaemon& daemon() const { return daemon_.value(); }
  void AwaitMapping() const { bench::AwaitMapping(client(), plant_.tools(0).name()); }

  // The period is cut by a month at each end, so that both edges fall within the history.
  double OneReportSeconds() const {
    v1::ListReportsRequest request;
    *request.mutable_period() = workload_->period;
    request.mutable_period()->mutable_from()->set_seconds(workload_->period.from().seconds() +
                                                          kMonth);
    request.mutable_period()->mutable_to()->set_seconds(workload_->period.to().seconds() - kMonth);
    request.add_entities();
    return MedianSeconds(kTools, [&](int tool) {
      request.set_entities(0, plant_.tools(tool).name());
      Require(client().Call<v1::ListReportsResponse>(request));
    });
  }

  double LateEventSeconds() const {
    return MedianSeconds(kTools, [&](int tool) {
      SendOne(client(), tool, workload_->period.to().seconds() - (6 * kMonth));
      bench::AwaitMapping(client(), plant_.tools(tool).name());
    });
  }

  // Calls to the daemon and to the bare server take turns, so that both meet the same load.
  std::pair<double, double> AckSecondsBeside(const Client& bare) const {
    std::atomic<bool> done = false;
    const std::jthread reporter([&] {
      while (!done) ReportOnAll(client(), workload_->period);
    });
    std::vector<double> ours;
    std::vector<double> theirs;
    for (int i = 0; i < 5 * kTools; ++i) {
      const int64_t time = workload_->period.to().seconds() + 1 + i;
      ours.push_back(Seconds([&] { SendOne(client(), i % kTools, time); }));
      theirs.push_back(Seconds([&] { SendOne(bare, i % kTools, time); }));
    }
    done = true;
    return {Percentile(ours, 0.99), Percentile(theirs, 0.99)};
  }

  double RestartSeconds() {
    std::vector<double> samples;
    for (int i = 0; i < 9; ++i) {
      daemon_.value().Stop();
      samples.push_back(Seconds([&] {
        Start();
        AwaitMapping();
      }));
    }
    return Percentile(samples, 0.5);
  }

  // Stopping folds the write-ahead log into the file.
  double StopAndWeighBytes() {
    daemon_.value().Stop();
    return static_cast<double>(std::filesystem::file_size(path_));
  }

 private:
  static constexpr int64_t kMonth = int64_t{30} * 24 * 3600;

  void Start() {
    daemon_.emplace(path_);
    client_ = Require(Client::Connect(daemon_->address()));
  }

  void SendOne(const Client& to, int tool, int64_t unix_seconds) const {
    v1::SendBatchRequest request;
    v1::Event& event = *request.mutable_batch()->add_events();
    event.set_entity(plant_.tools(tool).name() + "/A");
    event.mutable_time()->set_seconds(unix_seconds);
    event.set_state("5300");
    Require(to.Call<v1::SendBatchResponse>(request));
  }

  const Workload* workload_;
  std::string path_;
  v1::Plant plant_ = workload_->fab.Plant();
  std::optional<e2e::RunningDaemon> daemon_;
  std::optional<Client> client_;
};

std::string Against(double seconds, double other, const char* other_name) {
  return absl::StrFormat("%s; %s %s", FormatSeconds(seconds), other_name, FormatSeconds(other));
}

void CompareWithBaseline(Scoreboard& scoreboard, const char* measure, double seconds,
                         double baseline, double target) {
  scoreboard.AtLeast(measure, Against(seconds, baseline, "baseline"), baseline / seconds, target,
                     "x");
}

void CompareSizes(Scoreboard& scoreboard, const char* measure, double large, double small) {
  scoreboard.AtMost(measure, Against(large, small, "at 1 million events"), large / small, 2, "x");
}

void BenchImport(Scoreboard& scoreboard, const Workload& workload, const BaselineResult& baseline) {
  const e2e::ScratchFolder folder;
  workload.WriteCsv(folder.Path("events.csv"));
  const Site site(workload, folder.Path("import.db"));
  const double seconds = Seconds([&] {
    const e2e::Outcome outcome = site.daemon().Run({"import", folder.Path("events.csv")});
    if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
    site.AwaitMapping();
  });
  RequireSameHours(ReportOnAll(site.client(), workload.period), baseline.productive_hours);
  CompareWithBaseline(scoreboard, "CSV import, until queryable", seconds, baseline.ingest_seconds,
                      5);
}

}  // namespace

void BenchTracking(Scoreboard& scoreboard) {
  const e2e::ScratchFolder folder;
  const Workload workload(kLarge);
  std::cerr << "bench: loading the baseline with 10 million events over "
            << (workload.period.to().seconds() - workload.period.from().seconds()) / 86'400
            << " days\n";
  const BaselineResult baseline = RunBaseline(workload, folder.Path("baseline.db"));

  Site large(workload, folder.Path("large.db"));
  const double ingest = Seconds([&] {
    workload.Stream(large.client());
    large.AwaitMapping();
  });
  CompareWithBaseline(scoreboard, "Ingest over gRPC, until queryable", ingest,
                      baseline.ingest_seconds, 5);
  const double all_reports = MedianSeconds(9, [&](int) {
    RequireSameHours(ReportOnAll(large.client(), workload.period), baseline.productive_hours);
  });
  CompareWithBaseline(scoreboard, "All metrics of all entities", all_reports,
                      baseline.query_seconds, 20);
  BenchImport(scoreboard, workload, baseline);

  const Workload light_workload(kSmall);
  Site small(light_workload, folder.Path("small.db"));
  light_workload.Stream(small.client());
  small.AwaitMapping();
  CompareSizes(scoreboard, "One tool's report", large.OneReportSeconds(), small.OneReportSeconds());
  CompareSizes(scoreboard, "One event six months late, until queryable", large.LateEventSeconds(),
               small.LateEventSeconds());

  const auto bare = BareServer::Start(folder.Path("bare.db"));
  const auto [ack, bare_ack] = large.AckSecondsBeside(Require(Client::Connect(bare->address())));
  scoreboard.AtMost("One event's ack, p99, while reports run", Against(ack, bare_ack, "bare call"),
                    ack * 1e3, (3 * bare_ack * 1e3) + 10, " ms");
  scoreboard.AtMost("Daemon memory", "peak resident, over all of the above",
                    PeakMebibytes(large.daemon()), 256, " MiB");
  CompareSizes(scoreboard, "Restart until serving", large.RestartSeconds(), small.RestartSeconds());
  const double bytes = large.StopAndWeighBytes();
  scoreboard.AtMost("Disk for each event", absl::StrFormat("%.0f MB in all", bytes / 1e6),
                    bytes / kLarge, 100, " bytes");
}

}  // namespace fabtrack::bench
