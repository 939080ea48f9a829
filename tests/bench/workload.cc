#include "tests/bench/workload.h"

#include <fstream>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/metrics.pb.h"
#include "proto/support/timestamp.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

using test::Require;

demo_fab::Options OptionsFor(int64_t count, int tools) {
  constexpr double kDownEventsPerToolDay = 0.6;  // Net of the work that downtime prevents.
  return {.tools = tools,
          .events_per_tool_day = (static_cast<double>(count) / tools / 365) - kDownEventsPerToolDay,
          .start = absl::FromCivil(absl::CivilDay(2023, 1, 1), absl::UTCTimeZone())};
}

}  // namespace

Workload::Workload(int64_t count, int tools) : fab(OptionsFor(count, tools)), events(count) {
  for (demo_fab::Happening& event : events) event = fab.Next();
  *period.mutable_from() = ToTimestamp(absl::FromUnixMillis(events.front().unix_millis));
  *period.mutable_to() = ToTimestamp(absl::FromUnixMillis(events.back().unix_millis));
}

void Workload::ApplyPlant(const Client& client) const {
  v1::ApplyPlantRequest request;
  *request.mutable_plant() = fab.Plant();
  Require(client.Call<v1::ApplyPlantResponse>(request));
}

void Workload::Stream(const Client& client, int batch_events) const {
  constexpr int64_t kInFlight = 16;
  const auto stream = Require(client.OpenStream<v1::StreamBatchesRequest>());
  v1::StreamBatchesRequest request;
  v1::StreamBatchesResponse response;
  v1::Batch& batch = *request.mutable_batch();
  batch.set_source("bench");
  int64_t stored = 0;
  for (auto next = events.begin(); next != events.end();) {
    batch.set_sequence(batch.sequence() + 1);
    batch.clear_events();
    while (next != events.end() && batch.events_size() < batch_events) {
      fab.Describe(*next++, *batch.add_events());
    }
    stream->Write(request);
    if (batch.sequence() > kInFlight && stream->Read(response)) stored += response.ack().stored();
  }
  stream->WritesDone();
  while (stream->Read(response)) stored += response.ack().stored();
  Require(stream->Finish());
  if (stored != std::ssize(events)) throw std::runtime_error("events were refused");
}

void Workload::WriteCsv(const std::string& path) const {
  std::ofstream file(path);
  file << "time,entity,state,cycles,reason\n";
  v1::Event event;
  for (const demo_fab::Happening& happening : events) {
    fab.Describe(happening, event);
    file << absl::StrCat(
        absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ,", ToAbslTime(event.time()), absl::UTCTimeZone()),
        event.entity(), ",", event.state(), ",",
        event.has_cycles() ? absl::StrCat(event.cycles()) : "", ",", event.reason(), "\n");
  }
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

double ReportOnAll(const Client& client, const v1::Period& period) {
  v1::ListReportsRequest request;
  *request.mutable_period() = period;
  double hours = 0;
  do {
    const auto page = Require(client.Call<v1::ListReportsResponse>(request));
    for (const v1::Report& report : page.reports()) {
      if (report.kind() == v1::ENTITY_KIND_MODULE) hours += report.quantities().productive_hours();
    }
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return hours;
}

}  // namespace fabtrack::bench
