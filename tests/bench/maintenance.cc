// The scheduler's pass over 5,000 modules, and a backtest, in a daemon within this process. It has
// no background work, so that each pass is one that is timed.

#include <spdlog/spdlog.h>

#include <atomic>
#include <random>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/job.pb.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "proto/support/timestamp.h"
#include "server/daemon.h"
#include "tests/bench/suites.h"
#include "tests/bench/workload.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

using test::Require;

constexpr int kSensorsPerModule = 20;

v1::Result RunToEnd(const Client& client, const v1::Work& work) {
  v1::CreateJobRequest create;
  *create.mutable_work() = work;
  v1::WatchJobRequest watch;
  watch.set_id(Require(client.Call<v1::CreateJobResponse>(create)).job().id());
  const auto stream = Require(client.OpenStream<v1::WatchJobRequest>());
  stream->Write(watch);
  v1::WatchJobResponse response;
  while (!response.job().has_end_time() && stream->Read(response)) continue;
  if (!response.job().has_result()) throw std::runtime_error(response.job().error());
  return response.job().result();
}

void SendItems(const Client& client, v1::Batch& batch) {
  v1::SendBatchRequest request;
  request.mutable_batch()->Swap(&batch);
  if (!Require(client.Call<v1::SendBatchResponse>(request)).ack().refusals().empty()) {
    throw std::runtime_error("items were refused");
  }
}

// A quarter of a year with readings, at the density of events that the tracking suite has.
v1::Period LoadWornFab(const Client& client, demo_fab::SimulatedFab& fab) {
  v1::Period period;
  *period.mutable_from() = ToTimestamp(fab.next_time());
  v1::ApplyPlantRequest apply;
  *apply.mutable_plant() = fab.Plant();
  *apply.mutable_plant()->mutable_pm_programs() = fab.PmPrograms().pm_programs();
  for (v1::PmProgram& program : *apply.mutable_plant()->mutable_pm_programs()) {
    program.add_modules("Mainframe");
    program.add_modules("Handler");
    program.mutable_stale_after()->set_seconds(int64_t{7} * 86'400);
    v1::HealthRule& rule = *program.mutable_health();
    rule.mutable_period()->set_seconds(int64_t{8} * 3'600);
    while (rule.limits_size() < kSensorsPerModule) {
      v1::SensorLimit& limit = *rule.add_limits();
      limit.set_sensor(absl::StrCat("sensor_", rule.limits_size()));
      limit.set_target(0);
      limit.set_half_width(8);
    }
  }
  Require(client.Call<v1::ApplyPlantResponse>(apply));
  for (int batches = 0; batches < 500; ++batches) {
    v1::Batch batch;
    while (batch.events_size() < 5'000) {
      const demo_fab::Happening happening = fab.Next();
      fab.Describe(happening, *batch.add_events());
      if (v1::Reading reading; fab.Sense(happening, reading)) *batch.add_readings() = reading;
    }
    SendItems(client, batch);
  }
  *period.mutable_to() = ToTimestamp(fab.next_time());
  return period;
}

// An event for every tool, and a reading of all its sensors for every module.
void StirAll(const Client& client, const v1::Plant& plant, const v1::HealthRule& rule,
             absl::Time now, std::mt19937& random) {
  v1::Batch batch;
  for (const v1::Tool& tool : plant.tools()) {
    for (const v1::Module& module : tool.modules()) {
      v1::Reading& reading = *batch.add_readings();
      reading.set_entity(tool.name() + "/" + module.name());
      *reading.mutable_time() = ToTimestamp(now);
      for (const v1::SensorLimit& limit : rule.limits()) {
        (*reading.mutable_sensors())[limit.sensor()] =
            std::normal_distribution(limit.target(), limit.half_width() / 8)(random);
      }
    }
    v1::Event& event = *batch.add_events();
    event.set_entity(tool.name() + "/A");
    *event.mutable_time() = ToTimestamp(now);
    event.set_cycles(1);
    if (batch.events_size() == 100) SendItems(client, batch);
  }
  Require(client.Call<v1::GetPlantResponse>(v1::GetPlantRequest()));  // Waits for the projector.
}

v1::Work BacktestOfSimulatedLives(std::mt19937& random) {
  v1::Work work;
  v1::BacktestJob& job = *work.mutable_backtest();
  job.set_pm_cost(1);
  job.set_breakdown_cost(10);
  for (int i = 0; i < kSensorsPerModule; ++i) job.add_sensors(absl::StrCat(i));
  while (job.lives_size() < 100) {
    v1::BacktestJob::Life& life = *job.add_lives();
    const int length = 120 + static_cast<int>(random() % 180);
    for (int period = 1; period <= length; ++period) {
      life.add_periods(period);
      for (int i = 0; i < kSensorsPerModule; ++i) {
        life.add_values(std::normal_distribution(6 * std::pow(1.0 * period / length, 4))(random));
      }
    }
  }
  return work;
}

}  // namespace

void BenchMaintenance(Scoreboard& scoreboard) {
  spdlog::set_level(spdlog::level::err);
  const test::ScratchFolder folder;
  std::atomic<absl::Time> now = absl::FromUnixSeconds(1'800'000'000);
  const auto daemon = Require(server::Daemon::Start({.database_path = folder.Path("worn.db"),
                                                     .clock = [&] { return now.load(); },
                                                     .background = false}));
  const Client client(daemon->InProcessChannel());
  demo_fab::SimulatedFab fab(
      {.tools = kTools, .events_per_tool_day = 27, .start = absl::FromUnixSeconds(1'700'000'000)});
  const v1::Period period = LoadWornFab(client, fab);
  now = fab.next_time();
  const v1::Plant plant = Require(client.Call<v1::GetPlantResponse>(v1::GetPlantRequest())).plant();
  for (const v1::PmProgram& program : plant.pm_programs()) {
    v1::Work work;
    work.mutable_fit()->set_program(program.name());
    if (!RunToEnd(client, work).fit().has_ageing()) throw std::runtime_error("no model was fitted");
  }

  v1::ListRecommendationsRequest list;
  list.set_page_size(1);
  const auto pass = [&] { Require(client.Call<v1::ListRecommendationsResponse>(list)); };
  const double first = Seconds(pass);
  std::mt19937 random(1);
  std::vector<double> busy;
  for (int round = 0; round < 19; ++round) {
    now = now.load() + absl::Seconds(10);
    StirAll(client, plant, plant.pm_programs(0).health(), now, random);
    const double seconds = Seconds(pass);
    if (round >= 10) busy.push_back(seconds);  // By now every window is full.
  }
  const double quiet = MedianSeconds(9, [&](int) { pass(); });
  const double report = MedianSeconds(9, [&](int) { ReportOnAll(client, period); });
  scoreboard.AtMost(
      "A scheduler pass, with news for all 5,000 modules",
      absl::StrCat(FormatSeconds(Percentile(busy, 0.5)), "; all metrics ", FormatSeconds(report),
                   "; with no news ", FormatSeconds(quiet), "; the first ", FormatSeconds(first)),
      Percentile(busy, 0.5) / report, 1, "x");

  const v1::Work backtest = BacktestOfSimulatedLives(random);
  scoreboard.AtMost("A backtest", "100 lives of about 200 periods and 20 sensors",
                    Seconds([&] { RunToEnd(client, backtest); }), 10, " s");
}

}  // namespace fabtrack::bench
