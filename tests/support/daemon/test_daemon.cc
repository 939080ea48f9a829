#include "tests/support/daemon/test_daemon.h"

#include <gtest/gtest.h>
#include <spdlog/spdlog.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "fabtrack/v1/admin.pb.h"
#include "proto/support/timestamp.h"
#include "proto/yaml/reader.h"

namespace fabtrack::test {
namespace {

std::string BriefTime(const google::protobuf::Timestamp& time) {
  const std::string text =
      absl::FormatTime("%Y-%m-%dT%H:%M:%E*S", ToAbslTime(time), absl::UTCTimeZone());
  return std::string(absl::StripSuffix(absl::StripPrefix(text, "2024-03-04T"), ":00"));
}

}  // namespace

google::protobuf::Timestamp Time(const std::string& text) {
  std::string full = text;
  if (text.size() <= 8) full = absl::StrCat("2024-03-04T", text, text.size() == 5 ? ":00Z" : "Z");
  absl::Time time;
  EXPECT_TRUE(absl::ParseTime(absl::RFC3339_full, full, &time, nullptr)) << text;
  return ToTimestamp(time);
}

v1::Period Between(const std::string& from, const std::string& to) {
  v1::Period period;
  *period.mutable_from() = Time(from);
  *period.mutable_to() = Time(to);
  return period;
}

v1::Event StateEvent(const std::string& time, const std::string& entity, const std::string& state) {
  v1::Event event;
  *event.mutable_time() = Time(time);
  event.set_entity(entity);
  event.set_state(state);
  return event;
}

v1::Event CycleEvent(const std::string& time, const std::string& entity, int64_t cycles) {
  v1::Event event = StateEvent(time, entity, "");
  event.set_cycles(cycles);
  return event;
}

std::string Brief(const v1::StateInterval& interval) {
  return absl::StrCat(BriefTime(interval.start()), "-",
                      interval.has_end() ? BriefTime(interval.end()) : "", " ", interval.code(),
                      interval.reason().empty() ? "" : " ", interval.reason(),
                      interval.cause().empty() ? "" : " <", absl::StrJoin(interval.cause(), ","));
}

void ReadYamlInto(const std::string& yaml, google::protobuf::Message& message) {
  Require(ReadYaml(yaml, "test.yaml", message));
}

TestDaemon::TestDaemon() {
  spdlog::set_level(spdlog::level::err);
  SetNow(Time("2025-01-01T00:00:00Z"));
  Restart();
}

void TestDaemon::Stop() {
  client_.reset();
  daemon_.reset();
}

void TestDaemon::Restart() {
  Stop();
  daemon_ =
      Require(server::Daemon::Start({.database_path = database_path(),
                                     .clock = [this] { return absl::FromUnixMicros(now_us_); },
                                     .background = background_}));
  client_.emplace(daemon_->InProcessChannel());
}

void TestDaemon::EndBackgroundWork() {
  background_ = false;
  Restart();
}

void TestDaemon::SetNow(const google::protobuf::Timestamp& now) {
  now_us_ = absl::ToUnixMicros(ToAbslTime(now));
}

absl::StatusOr<v1::ApplyPlantResponse> TestDaemon::Apply(const std::string& yaml) const {
  v1::ApplyPlantRequest request;
  Require(ReadYaml(yaml, "plant.yaml", *request.mutable_plant()));
  return client().Call<v1::ApplyPlantResponse>(request);
}

absl::StatusOr<v1::Ack> TestDaemon::TrySend(const std::vector<v1::Event>& events,
                                            const std::string& source, int64_t sequence) const {
  v1::SendBatchRequest request;
  request.mutable_batch()->set_source(source);
  request.mutable_batch()->set_sequence(sequence);
  request.mutable_batch()->mutable_events()->Add(events.begin(), events.end());
  ASSIGN_OR_RETURN(const auto response, client().Call<v1::SendBatchResponse>(request));
  return response.ack();
}

v1::Ack TestDaemon::SendBatch(const v1::Batch& batch) const {
  v1::SendBatchRequest request;
  *request.mutable_batch() = batch;
  return Require(client().Call<v1::SendBatchResponse>(request)).ack();
}

v1::Job TestDaemon::Await(int64_t job) const {
  const auto stream = Require(client().OpenStream<v1::WatchJobRequest>());
  v1::WatchJobRequest request;
  request.set_id(job);
  stream->Write(request);
  v1::Job last;
  for (v1::WatchJobResponse response; stream->Read(response);) last = response.job();
  Require(stream->Finish());
  return last;
}

absl::StatusOr<v1::Job> TestDaemon::Run(const v1::Work& work) const {
  v1::CreateJobRequest request;
  *request.mutable_work() = work;
  ASSIGN_OR_RETURN(const auto created, client().Call<v1::CreateJobResponse>(request));
  return Await(created.job().id());
}

v1::Ack TestDaemon::Send(const std::vector<v1::Event>& events, const std::string& source,
                         int64_t sequence) const {
  v1::Ack ack = Require(TrySend(events, source, sequence));
  for (const v1::Refusal& refusal : ack.refusals()) ADD_FAILURE() << refusal.ShortDebugString();
  return ack;
}

std::vector<v1::StateInterval> TestDaemon::Intervals(const std::string& entity,
                                                     const v1::Period& period) const {
  v1::ListIntervalsRequest request;
  request.add_entities(entity);
  *request.mutable_period() = period;
  std::vector<v1::StateInterval> intervals;
  do {
    const auto page = Require(client().Call<v1::ListIntervalsResponse>(request));
    intervals.insert(intervals.end(), page.intervals().begin(), page.intervals().end());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return intervals;
}

std::vector<std::string> TestDaemon::History(const std::string& entity) const {
  v1::Period all_time;
  all_time.mutable_from();
  std::vector<std::string> history;
  for (const v1::StateInterval& each : Intervals(entity, all_time)) history.push_back(Brief(each));
  return history;
}

v1::Report TestDaemon::Report(const std::string& entity, const v1::Period& period) const {
  v1::ListReportsRequest request;
  request.add_entities(entity);
  *request.mutable_period() = period;
  return Require(client().Call<v1::ListReportsResponse>(request)).reports(0);
}

std::vector<std::string> TestDaemon::Differences() const {
  const auto response = Require(client().Call<v1::VerifyResponse>(v1::VerifyRequest()));
  return {response.differences().begin(), response.differences().end()};
}

}  // namespace fabtrack::test
