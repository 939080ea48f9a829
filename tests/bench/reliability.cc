// How the analysis of failures scales, through a real daemon.

#include <deque>
#include <random>

#include "clients/cpp/client.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/reliability.pb.h"
#include "tests/bench/suites.h"
#include "tests/e2e/programs.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

using test::Require;

constexpr int64_t kStart = 1'000'000'000;

// Gives so many failures to a new tool, whose name is their number.
void SendFailures(const Client& client, int failures) {
  const std::string tool = std::to_string(failures);
  std::mt19937 random(1);
  int64_t time = kStart;
  for (int sent = 0; sent < failures; sent += 1'000) {
    v1::SendBatchRequest request;
    for (int i = 0; i < 2'000; ++i) {
      v1::Event& event = *request.mutable_batch()->add_events();
      event.set_entity(tool);
      event.mutable_time()->set_seconds(time += 1 + static_cast<int64_t>(random() % 3'600));
      event.set_state(i % 2 == 0 ? "PRD" : "5300");
      if (i % 2 == 1) event.set_reason("fault " + std::to_string(random() % 50));
    }
    Require(client.Call<v1::SendBatchResponse>(request));
  }
}

// The trend, the growth model, the Pareto and the summary of the tool with so many failures.
double AnalysisSeconds(const Client& client, int failures) {
  const auto about = [&](auto request) {
    request.mutable_scope()->add_entities(std::to_string(failures));
    request.mutable_scope()->mutable_period()->mutable_from()->set_seconds(kStart);
    return request;
  };
  return Seconds([&] {
    const auto response =
        Require(client.Call<v1::ListAnalysesResponse>(about(v1::ListAnalysesRequest())));
    if (response.analyses(0).failures() != failures)
      throw std::runtime_error("failures are missing");
    Require(client.Call<v1::RankCausesResponse>(about(v1::RankCausesRequest())));
    Require(client.Call<v1::SummarizeDowntimeResponse>(about(v1::SummarizeDowntimeRequest())));
  });
}

}  // namespace

void BenchReliability(Scoreboard& scoreboard, const Builds& builds) {
  const std::vector<e2e::ScratchFolder> folders(builds.size());
  std::deque<e2e::RunningDaemon> daemons;
  std::vector<Client> clients;
  for (size_t i = 0; i < builds.size(); ++i) {
    daemons.emplace_back(builds[i], folders[i].Path("failures.db"));
    clients.push_back(Require(Client::Connect(daemons[i].address())));
  }
  const auto analyse = [&](int failures) {
    for (const Client& client : clients) SendFailures(client, failures);
    return MedianInTurns(clients, 15, [&](const Client& client, int /*round*/) {
      return AnalysisSeconds(client, failures);
    });
  };
  const double few = scoreboard.CompareSeconds("Analysing 10,000 failures", analyse(10'000));
  const double many = scoreboard.CompareSeconds("Analysing 100,000 failures", analyse(100'000));
  scoreboard.AtMost("Analysing 100,000 failures",
                    FormatSeconds(many) + "; 10,000 take " + FormatSeconds(few), many / few, 15,
                    "x");
}

}  // namespace fabtrack::bench
