#include "clients/cli/import/batch_sender.h"

#include <cstddef>

#include "core/base/status_macros.h"

namespace fabtrack::cli {

absl::Status BatchSender::Send(EventBatch& batch) {
  constexpr size_t kMostInFlight = 8;
  if (stream_ == nullptr) {
    ASSIGN_OR_RETURN(stream_, client_.OpenStream<v1::StreamBatchesRequest>());
  }
  if (unacked_.size() == kMostInFlight) RETURN_IF_ERROR(AwaitAck());
  Unacked& sent = unacked_.emplace_back(std::exchange(spare_, {}));
  sent.request.mutable_batch()->mutable_events()->Swap(&batch.events);
  sent.sources.swap(batch.sources);
  return stream_->Write(sent.request) ? absl::OkStatus() : Failure();
}

absl::Status BatchSender::Finish() {
  if (stream_ == nullptr) return absl::OkStatus();
  stream_->WritesDone();
  while (!unacked_.empty()) RETURN_IF_ERROR(AwaitAck());
  return stream_->Finish();
}

absl::Status BatchSender::AwaitAck() {
  v1::StreamBatchesResponse response;
  if (!stream_->Read(response)) return Failure();
  spare_ = std::move(unacked_.front());
  unacked_.pop_front();
  for (const v1::Refusal& refusal : response.ack().refusals()) {
    refused_->Add(spare_.sources.at(static_cast<size_t>(refusal.index())).origin, refusal.reason());
  }
  return absl::OkStatus();
}

absl::Status BatchSender::Failure() {
  const absl::Status status = stream_->Finish();
  return status.ok() ? absl::UnavailableError("the daemon ended the stream early") : status;
}

}  // namespace fabtrack::cli
