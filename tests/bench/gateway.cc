// fabtrack-gem between 1,000 simulated tools and the daemon.

#include <atomic>
#include <functional>
#include <stdexcept>
#include <thread>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "fabtrack/v1/history.pb.h"
#include "proto/support/open_files.h"
#include "proto/support/timestamp.h"
#include "tests/bench/peak_memory.h"
#include "tests/bench/suites.h"
#include "tests/clients/gem/site/gateway_site.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

constexpr size_t kGatewayTools = 1'000;

// Whether the daemon has `code` as the present state of the tool's chamber.
bool ChamberIsIn(const Client& client, size_t tool, const std::string& code) {
  v1::ListIntervalsRequest request;
  request.add_entities(test::GatewaySite::ChamberName(tool));
  *request.mutable_period()->mutable_from() = ToTimestamp(absl::Now() - absl::Microseconds(1));
  const auto response = client.Call<v1::ListIntervalsResponse>(request);
  return response.ok() && !response->intervals().empty() &&
         response->intervals().rbegin()->code() == code;
}

// Has the first `tools` tools send `reports` each, one upon the acknowledgement of the other, and
// gives the reports a second. Each tool ends with `last_code`, which must be new.
double ReportRate(test::GatewaySite& site, size_t tools, int reports,
                  const std::string& last_code) {
  const Client client = site.Connect();
  size_t finished = 0;
  size_t last_tool = 0;
  std::function<void(size_t, int)> send = [&](size_t tool, int left) {
    if (left == 0) {
      ++finished;
      last_tool = tool;
      return;
    }
    const char* const usual_code = left % 2 == 0 ? "1000" : "2000";
    site.Report(tool, left == 1 ? last_code : usual_code,
                [&send, tool, left] { send(tool, left - 1); });
  };
  const double seconds = Seconds([&] {
    for (size_t tool = 0; tool < tools; ++tool) send(tool, reports);
    site.RunUntil([&] { return finished == tools && ChamberIsIn(client, last_tool, last_code); });
  });
  return static_cast<double>(tools) * reports / seconds;
}

// Has each tool in turn report a state, 100 a second, and gives the seconds that each took to reach
// a watcher.
std::vector<double> DelaysToAWatcher(test::GatewaySite& site) {
  const std::string code = "10AW";
  const Client client = site.Connect();
  const auto stream = test::Require(client.OpenStream<v1::WatchRequest>());
  stream->Write(v1::WatchRequest());
  stream->WritesDone();
  v1::WatchResponse response;
  if (!stream->Read(response)) throw std::runtime_error("the watch gave no snapshot");

  std::vector<double> delays;
  std::atomic<bool> all_seen = false;
  {
    const std::jthread watcher([&] {
      while (delays.size() < kGatewayTools && stream->Read(response)) {
        for (const v1::StateInterval& change : response.changes()) {
          if (change.code() != code) continue;
          delays.push_back(absl::ToDoubleSeconds(absl::Now() - ToAbslTime(change.start())));
        }
      }
      all_seen = true;
    });
    const absl::Cleanup end_the_watch = [&stream] { stream->Cancel(); };
    const absl::Time start = absl::Now();
    size_t sent = 0;
    site.RunUntil([&] {
      const auto due = static_cast<size_t>((absl::Now() - start) / absl::Milliseconds(10));
      for (; sent < due && sent < kGatewayTools; ++sent) site.Report(sent, code, nullptr);
      return all_seen.load();
    });
  }
  if (delays.size() < kGatewayTools) throw std::runtime_error("the watch ended early");
  return delays;
}

}  // namespace

void BenchGateway(Scoreboard& scoreboard) {
  AllowManyConnections();
  test::GatewaySite site(kGatewayTools, "", "");
  ReportRate(site, kGatewayTools, 2, "10AA");  // So that every start-up has ended.

  const double alone = ReportRate(site, 1, 1'000, "10AB");
  const double together = ReportRate(site, kGatewayTools, 200, "10AC");
  scoreboard.AtLeast("Gateway: event reports a second, synced and in the daemon",
                     "1,000 tools, 200 reports each", together / 1'000, 10, " thousand");
  scoreboard.Note("Gateway: that rate against one tool's, which shares no sync",
                  absl::StrFormat("%.0f a second alone", alone), together / alone, "x");

  const std::vector<double> delays = DelaysToAWatcher(site);
  scoreboard.AtMost("Gateway: from a tool's event to a watcher, p99",
                    "100 events a second; median " + FormatSeconds(Percentile(delays, 0.5)),
                    1'000 * Percentile(delays, 0.99), 100, " ms");
  scoreboard.AtMost("Gateway: peak memory", "1,000 tools", PeakMebibytes(*site.gateway), 256,
                    " MiB");
  scoreboard.AtMost("Gateway: threads", "1,000 tools",
                    ProcessFigure(site.gateway->pid(), "Threads:"), 16, "");
}

}  // namespace fabtrack::bench
