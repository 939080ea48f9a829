#include "clients/gem/spool/forwarder.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "clients/gem/config/config.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::gem {
namespace {

// Batches that are in flight together share the daemon's syncs.
constexpr size_t kMostBatchesInFlight = 32;

constexpr std::chrono::milliseconds kFirstRetryPause(50);
constexpr std::chrono::milliseconds kLongestRetryPause(2'000);

void PauseUnlessStopped(std::chrono::milliseconds time, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, time, [] { return false; });
}

// An ack counts the events of a batch, and then its readings.
std::string EntityOfItem(const v1::Batch& batch, int index) {
  if (index < 0 || index >= batch.events_size() + batch.readings_size()) return "";
  return index < batch.events_size() ? batch.events(index).entity()
                                     : batch.readings(index - batch.events_size()).entity();
}

}  // namespace

Forwarder::Forwarder(DiskSpool& spool, Client client)
    : spool_(spool),
      client_(std::move(client)),
      thread_([this](const std::stop_token& stop) { Work(stop); }) {}

ForwarderFigures Forwarder::figures() const {
  return {.failing = failing_, .stored_items = stored_items_, .refused_items = refused_items_};
}

void Forwarder::Work(const std::stop_token& stop) {
  std::chrono::milliseconds pause = kFirstRetryPause;
  while (spool_.AwaitBatch(stop)) {
    const absl::Status status = SendOverOneCall(stop);
    if (stop.stop_requested()) return;
    if (absl::IsAlreadyExists(status) && taken_sequence_ != spool_.Peek(0)->sequence) {
      // With no number the daemon still ignores exact repeats, so nothing is lost or doubled.
      taken_sequence_ = spool_.Peek(0)->sequence;
      Warn("numbers",
           "the daemon has other events under this spool's numbers, so those batches go with "
           "none; was the spool's folder copied or restored?");
      continue;
    }
    const bool was_failing = failing_.exchange(true);
    if (!was_failing) warned_of_.clear();
    Warn(absl::StatusCodeToString(status.code()),
         absl::StrCat("cannot send to the daemon, so events wait in the spool: ",
                      WithKeysForFlags(status.message())));
    pause = was_failing ? std::min(2 * pause, kLongestRetryPause) : kFirstRetryPause;
    PauseUnlessStopped(pause, stop);
  }
}

absl::Status Forwarder::SendOverOneCall(const std::stop_token& stop) {
  ASSIGN_OR_RETURN(const std::unique_ptr<Stream> stream,
                   client_.OpenStream<v1::StreamBatchesRequest>());
  const std::stop_callback cancel(stop, [&stream] { stream->Cancel(); });
  std::deque<v1::StreamBatchesRequest> in_flight;
  v1::StreamBatchesResponse response;
  bool writable = true;
  while (spool_.AwaitBatch(stop)) {
    while (writable && in_flight.size() < kMostBatchesInFlight) {
      const std::shared_ptr<const SpooledBatch> next = spool_.Peek(in_flight.size());
      if (next == nullptr) break;
      writable = stream->Write(in_flight.emplace_back(RequestFor(*next)));
    }
    // A call that has broken may still have acks to be read.
    if (in_flight.empty() || !stream->Read(response)) break;
    TakeAck(response.ack(), in_flight.front().batch());
    in_flight.pop_front();
    spool_.ReleaseOldest();
  }
  // The callback above may still be on its way, and Finish would wait for an open call.
  if (stop.stop_requested()) stream->Cancel();
  const absl::Status status = stream->Finish();
  return status.ok() ? absl::UnavailableError("the daemon ended the stream") : status;
}

v1::StreamBatchesRequest Forwarder::RequestFor(const SpooledBatch& batch) {
  v1::StreamBatchesRequest request;
  v1::Batch& sent = *request.mutable_batch();
  if (!sent.ParseFromString(batch.items)) {
    Warn(absl::StrCat("batch ", batch.sequence),
         absl::StrCat("batch ", batch.sequence,
                      " of the spool is damaged, and its events are lost"));
    sent.Clear();
  }
  sent.set_source(spool_.source());
  if (batch.sequence != taken_sequence_) sent.set_sequence(batch.sequence);
  return request;
}

void Forwarder::TakeAck(const v1::Ack& ack, const v1::Batch& batch) {
  if (failing_.exchange(false)) spdlog::info("the daemon takes events again");
  stored_items_ += ack.stored();
  refused_items_ += ack.refusals_size();
  for (const v1::Refusal& refusal : ack.refusals()) {
    const std::string entity = Quote(EntityOfItem(batch, refusal.index()));
    Warn(absl::StrCat(entity, v1::Refusal::Code_Name(refusal.code())),
         absl::StrCat("the daemon refused an item of ", entity, ": ", refusal.reason()));
  }
  for (const v1::Warning& warning : ack.warnings()) {
    Warn(warning.message(), "the daemon warns: " + warning.message());
  }
}

void Forwarder::Warn(const std::string& subject, const std::string& line) {
  if (const absl::Time now = absl::Now(); now - warned_since_ > absl::Minutes(1)) {
    warned_of_.clear();
    warned_since_ = now;
  }
  if (warned_of_.insert(subject).second) spdlog::warn("{}", line);
}

}  // namespace fabtrack::gem
