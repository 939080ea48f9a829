#include "tests/cluster/trial/load.h"

#include <algorithm>
#include <memory>
#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "clients/cpp/patience.h"
#include "clients/cpp/resending_stream.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "proto/support/push_back.h"
#include "tests/cluster/site/await.h"
#include "tests/cluster/trial/batches.h"
#include "tests/support/value.h"

namespace fabtrack::faults {
namespace {

constexpr absl::Duration kStepPause = absl::Milliseconds(40);

constexpr const char* kRoamingSource = "roaming";
constexpr const char* kStreamSource = "stream";
constexpr int64_t kStreamedAtOnce = 3;

// No host names this entity, so no notice of an amendment can hide a gap in the watch.
constexpr const char* kAmendedSource = "amended";
constexpr const char* kPlanner = "planner";

}  // namespace

Load::Load(Site& site) {
  std::vector<Client> nodes;
  for (const Machine& machine : site.machines()) {
    nodes.push_back(*machine.client);
    node_hosts_.push_back("host-" + machine.name);
  }
  Await("a first batch is acked", [&] {
    SendNext(nodes[0], kAmendedSource);
    return LastAcked(kAmendedSource) > 0;
  });

  using Token = std::stop_token;
  for (const Machine& machine : site.machines()) {
    Repeat(writers_, kStepPause,
           [this, client = *machine.client, source = node_hosts_[machine.number]](const Token&) {
             SendNext(client, source);
           });
    Repeat(readers_, kStepPause,
           [this, client = *machine.client, name = machine.name, round = 0](const Token&) mutable {
             Read(client, name, round++);
           });
  }
  Repeat(writers_, kStepPause, [this, client = site.Connect(site.Addresses(0))](const Token&) {
    SendNext(client, kRoamingSource);
  });
  Repeat(writers_, kStepPause, [this, client = site.Connect(site.Addresses(1))](const Token& stop) {
    StreamBatches(client, stop);
  });
  Repeat(writers_, absl::Milliseconds(10),
         [this, client = site.Connect(site.Addresses(2)), round = 0](const Token&) mutable {
           if (flood_ || round++ % 200 == 0) SendNext(client, kBulkSource);
         });
  Repeat(writers_, 5 * kStepPause,
         [this, client = site.Connect(site.Addresses(2))](const Token&) { Amend(client); });
  Repeat(writers_, kStepPause, [this, nodes, random = std::minstd_rand()](const Token&) mutable {
    const std::string& source = node_hosts_[random() % kMachines];
    const int64_t sequence = LastAcked(source) + static_cast<int64_t>(random() % 2);
    if (sequence > 0) Send(nodes[random() % kMachines], source, sequence);
  });
  v1::WatchRequest from_the_start;
  from_the_start.set_after_revision(0);
  Repeat(readers_, kStepPause,
         [this, nodes, request = from_the_start, round = 0](const Token& stop) mutable {
           Watch(nodes[round++ % kMachines], request, stop);
         });
}

Load::~Load() { Stop(); }

void Load::AwaitAcks(const std::vector<int>& lost) const {
  // What is in flight now may have been stored already, so it does not count.
  std::map<std::string, int64_t> in_flight = {
      {kRoamingSource, LastAcked(kRoamingSource) + 1},
      {kStreamSource, LastAcked(kStreamSource) + kStreamedAtOnce}};
  for (int machine = 0; machine < kMachines; ++machine) {
    if (std::ranges::count(lost, machine) > 0) continue;
    in_flight[node_hosts_[machine]] = LastAcked(node_hosts_[machine]) + 1;
  }
  for (const auto& host : in_flight) {
    Await(host.first + " is acked again", [&] { return LastAcked(host.first) > host.second; });
  }
}

void Load::Drain() {
  for (std::jthread& writer : writers_) writer.request_stop();
  writers_.clear();
  int64_t last_change = 0;
  {
    const std::lock_guard lock(mutex_);
    for (const AckedWrite& ack : history_.acks) {
      if (ack.change) last_change = std::max(last_change, ack.revision);
    }
  }
  Await("the watch has reached the last ack", [&] { return watched_revision_ >= last_change; });
  readers_.clear();
}

History Load::Stop() {
  for (std::vector<std::jthread>* threads : {&writers_, &readers_}) {
    for (std::jthread& thread : *threads) thread.request_stop();
  }
  writers_.clear();
  readers_.clear();
  return std::exchange(history_, {});
}

void Load::Repeat(std::vector<std::jthread>& threads, absl::Duration pause,
                  std::function<void(const std::stop_token&)> step) {
  threads.emplace_back([pause, repeated = std::move(step)](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      repeated(stop);
      absl::SleepFor(pause);
    }
  });
}

bool Load::Send(const Client& client, const std::string& source, int64_t sequence) {
  v1::SendBatchRequest request;
  *request.mutable_batch() = MakeBatch(source, sequence);
  const auto response = client.Call<v1::SendBatchResponse>(request);
  if (!Succeeded(NameOfBatch(source, sequence), response.status())) return false;
  NoteAck(ExpectedOf(source, response->ack()));
  return true;
}

void Load::SendNext(const Client& client, const std::string& source) {
  if (Send(client, source, LastAcked(source) + 1)) Advance(source);
}

void Load::StreamBatches(const Client& client, const std::stop_token& stop) {
  const Patience patience = {.pause = [&](absl::Duration time) {
    absl::SleepFor(time);
    return !stop.stop_requested();
  }};
  ResendingStream stream(client, patience, [&](const v1::Ack& ack) {
    NoteAck(ExpectedOf(kStreamSource, ack));
    Advance(kStreamSource);
    return absl::OkStatus();
  });
  absl::Status status;
  while (status.ok() && !stop.stop_requested()) {
    const int64_t acked = LastAcked(kStreamSource);
    for (int64_t i = 1; i <= kStreamedAtOnce && status.ok(); ++i) {
      v1::Batch batch = MakeBatch(kStreamSource, acked + i);
      status = stream.Send(batch);
    }
    if (status.ok()) status = stream.Flush();
    absl::SleepFor(2 * kStepPause);
  }
  Succeeded("the stream of batches", status);
}

void Load::Amend(const Client& client) {
  const int64_t number = LastAcked(kPlanner) + 1;
  const std::string name = absl::StrCat("amendment ", number);
  v1::CreateAmendmentRequest request;
  request.set_request_id(name);
  v1::Amendment& amendment = *request.mutable_amendment();
  amendment.set_entity(MakeBatch(kAmendedSource, 1).events(0).entity());
  amendment.mutable_period()->mutable_from()->set_seconds(kFirstSecond + (10 * number));
  amendment.mutable_period()->mutable_to()->set_seconds(kFirstSecond + (10 * number) + 5);
  amendment.set_state("ENG");
  amendment.set_author(kPlanner);
  amendment.set_grounds(name);
  const auto response = client.Call<v1::CreateAmendmentResponse>(request);
  if (Succeeded(name, response.status())) {
    NoteAck({.name = name, .revision = response->amendment().id()});
    Advance(kPlanner);
  }
}

// The three queries take different ways through a node.
void Load::Read(const Client& client, const std::string& node, int64_t round) {
  ObservedRead read = {.acked_before = acked_revision_};
  absl::Status status;
  if (round % 3 == 0) {
    read.what = "ListStatuses on node " + node;
    v1::ListStatusesRequest request;
    request.set_page_size(1);
    const auto response = client.Call<v1::ListStatusesResponse>(request);
    status = response.status();
    if (status.ok()) read.answer = response->revision();
  } else if (round % 3 == 1) {
    read = {.what = "GetSource on node " + node, .acked_before = LastAcked(kRoamingSource)};
    v1::GetSourceRequest request;
    request.set_source(kRoamingSource);
    const auto response = client.Call<v1::GetSourceResponse>(request);
    status = response.status();
    if (status.ok()) read.answer = response->last_sequence();
  } else {
    read.what = "WatchRecommendations on node " + node;
    v1::WatchRecommendationsRequest request;
    request.set_after_revision(read.acked_before);
    const auto stream = test::Require(client.OpenStream<v1::WatchRecommendationsRequest>());
    stream->Write(request);
    stream->WritesDone();
    v1::WatchRecommendationsResponse response;
    if (!stream->Read(response)) status = stream->Finish();
    read.answer = response.revision();
  }
  if (!Succeeded(read.what, status)) return;
  const std::lock_guard lock(mutex_);
  history_.reads.push_back(std::move(read));
}

void Load::Watch(const Client& client, v1::WatchRequest& request, const std::stop_token& stop) {
  constexpr int kStepsOnOneNode = 30;
  const auto stream = test::Require(client.OpenStream<v1::WatchRequest>());
  const std::stop_callback cancel(stop, [&] { stream->Cancel(); });
  stream->Write(request);
  stream->WritesDone();
  WatchStep step;
  for (int steps = 0; steps < kStepsOnOneNode;) {
    v1::WatchResponse response;
    if (!stream->Read(response)) {
      Succeeded("the watch", stream->Finish());
      return;
    }
    for (const v1::StateInterval& change : response.changes()) {
      step.changes.push_back({change.entity(), change.start().seconds()});
    }
    for (const v1::RevisedPeriod& revised : response.revised())
      step.revised.insert(revised.entity());
    if (!response.has_revision()) continue;
    step.revision = response.revision();
    request.set_after_revision(response.revision());
    *request.mutable_after_time() = response.time();
    const std::lock_guard lock(mutex_);
    history_.watch.push_back(std::exchange(step, {}));
    watched_revision_ = response.revision();
    ++steps;
  }
}

bool Load::Succeeded(const std::string& what, const absl::Status& status) {
  if (IsPushBack(status)) ++push_backs_;
  if (!status.ok() && !IsOutage(status)) {
    const std::lock_guard lock(mutex_);
    history_.surprises.push_back(absl::StrCat(what, " was answered ", status.ToString()));
  }
  return status.ok();
}

void Load::NoteAck(AckedWrite write) {
  const std::lock_guard lock(mutex_);
  acked_revision_ = std::max(acked_revision_.load(), write.revision);
  history_.acks.push_back(std::move(write));
}

void Load::Advance(const std::string& source) {
  const std::lock_guard lock(mutex_);
  ++acked_sequences_[source];
}

int64_t Load::LastAcked(const std::string& source) const {
  const std::lock_guard lock(mutex_);
  const auto found = acked_sequences_.find(source);
  return found == acked_sequences_.end() ? 0 : found->second;
}

}  // namespace fabtrack::faults
