// A cluster against a single daemon and against etcd alone, with all six processes on this machine.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "clients/cpp/patience.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "server/cluster/etcd_client.h"
#include "tests/bench/peak_memory.h"
#include "tests/bench/suites.h"
#include "tests/bench/workload.h"
#include "tests/cluster/site/site.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

constexpr faults::SiteOptions kPlainSite = {.faulty = false};

// A query waits for all that was acked before it.
void AwaitQueryable(const Client& client) {
  v1::ListStatusesRequest request;
  request.set_page_size(1);
  test::Require(CallPatiently<v1::ListStatusesResponse>(client, Patience(), request));
}

// Sends the next `count` events of the workload as one batch, and moves `next` past them.
void SendNextEvents(const Client& client, const Workload& workload, int count, size_t& next) {
  v1::SendBatchRequest request;
  for (int i = 0; i < count; ++i) {
    workload.fab.Describe(workload.events.at(next++), *request.mutable_batch()->add_events());
  }
  test::Require(client.Call<v1::SendBatchResponse>(request));
}

void BenchClusterIngest(Scoreboard& scoreboard) {
  const Workload workload(1'000'000);
  double single_seconds = 0;
  double hours = 0;
  {
    const e2e::ScratchFolder folder;
    const e2e::RunningDaemon daemon(folder.Path("fab.db"));
    const Client client = test::Require(Client::Connect(daemon.address()));
    workload.ApplyPlant(client);
    single_seconds = Seconds([&] {
      workload.Stream(client);
      AwaitQueryable(client);
    });
    hours = ReportOnAll(client, workload.period);
  }

  faults::Site site(kPlainSite);
  site.Start();
  const Client& leader = *site.Leader().client;
  workload.ApplyPlant(leader);
  const double seconds = Seconds([&] {
    workload.Stream(leader);
    for (const faults::Machine& machine : site.machines()) AwaitQueryable(*machine.client);
  });
  for (const faults::Machine& machine : site.machines()) {
    if (std::abs(ReportOnAll(*machine.client, workload.period) - hours) > 1e-9 * hours) {
      throw std::runtime_error("node " + machine.name + " reports other hours than one daemon");
    }
  }
  scoreboard.AtLeast(
      "A cluster's ingest in batches of 1,000, until queryable on all nodes",
      absl::StrFormat("%s; one daemon %s", FormatSeconds(seconds), FormatSeconds(single_seconds)),
      single_seconds / seconds, 0.2, "x");
}

// The three calls take turns, so that all meet the same load. The put goes to the member that the
// leader uses.
void BenchClusterAcks(Scoreboard& scoreboard) {
  constexpr int kRounds = 2'000;
  const Workload workload(int64_t{2} * kRounds, /*tools=*/2);
  faults::Site site(kPlainSite);
  site.Start();
  const faults::Machine& leader = site.Leader();
  const faults::Machine& follower = site.machine(leader.number + 1);
  workload.ApplyPlant(*leader.client);
  server::EtcdClient etcd({leader.member_address}, TlsMaterial());
  const server::Etcd::Transaction put = {
      .then = {server::Etcd::Put("/bench", std::string(100, 'x'))}};
  std::vector<double> puts;
  std::vector<double> acks;
  std::vector<double> forwarded;
  size_t next = 0;
  for (int round = 0; round < kRounds; ++round) {
    puts.push_back(Seconds([&] { test::Require(etcd.Transact(put)); }));
    acks.push_back(Seconds([&] { SendNextEvents(*leader.client, workload, 1, next); }));
    forwarded.push_back(Seconds([&] { SendNextEvents(*follower.client, workload, 1, next); }));
  }
  const double bare = Percentile(puts, 0.5);
  const auto against_put = [&](double seconds) {
    return absl::StrFormat("%s; bare put %s", FormatSeconds(seconds), FormatSeconds(bare));
  };
  const double ack = Percentile(acks, 0.5);
  const double by_follower = Percentile(forwarded, 0.5);
  scoreboard.AtMost("One event's ack by a cluster's leader, median", against_put(ack), ack / bare,
                    3, "x");
  scoreboard.Note("The same through a follower", against_put(by_follower), by_follower / bare, "x");
}

// Each stretch has more writes than the 6,000 that a member keeps in memory. Neither a member's
// file nor its peak of memory can shrink, so one that has levelled off stays at 1x.
void BenchEtcdFootprint(Scoreboard& scoreboard) {
  constexpr int kStretches = 3;
  constexpr int kBatchesInStretch = 8'000;
  constexpr int kEventsInBatch = 100;
  const Workload workload(int64_t{kStretches} * kBatchesInStretch * kEventsInBatch);
  faults::Site site(kPlainSite);
  site.Start();
  const Client& leader = *site.Leader().client;
  workload.ApplyPlant(leader);
  std::vector<double> file_mebibytes(kStretches);
  std::vector<double> memory_mebibytes(kStretches);
  size_t next = 0;
  for (int stretch = 0; stretch < kStretches; ++stretch) {
    for (int i = 0; i < kBatchesInStretch; ++i)
      SendNextEvents(leader, workload, kEventsInBatch, next);
    for (const faults::Machine& machine : site.machines()) {
      const auto bytes = std::filesystem::file_size(machine.member_folder() + "/member/snap/db");
      file_mebibytes[stretch] =
          std::max(file_mebibytes[stretch], static_cast<double>(bytes) / (1 << 20));
      memory_mebibytes[stretch] =
          std::max(memory_mebibytes[stretch], PeakMebibytes(machine.member));
    }
  }
  const auto hold_level = [&](const char* measure, const std::vector<double>& mebibytes) {
    scoreboard.AtMost(
        measure,
        absl::StrFormat("%.1f, %.1f and %.1f MiB", mebibytes[0], mebibytes[1], mebibytes[2]),
        mebibytes[2] / mebibytes[1], 1.25, "x");
  };
  hold_level("etcd's file after each third of a steady load", file_mebibytes);
  hold_level("etcd's peak memory after each third", memory_mebibytes);
}

}  // namespace

void BenchCluster(Scoreboard& scoreboard) {
  BenchClusterIngest(scoreboard);
  BenchClusterAcks(scoreboard);
  BenchEtcdFootprint(scoreboard);
}

}  // namespace fabtrack::bench
