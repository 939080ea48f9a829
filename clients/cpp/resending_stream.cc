#include "clients/cpp/resending_stream.h"

#include <cstddef>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack {

absl::Status ResendingStream::Send(v1::Batch& batch) {
  constexpr size_t kMostInFlight = 8;
  if (unacked_.size() == kMostInFlight) RETURN_IF_ERROR(AwaitAck());
  v1::StreamBatchesRequest& request = unacked_.emplace_back(std::exchange(spare_, {}));
  request.mutable_batch()->Swap(&batch);
  batch.Clear();
  if (stream_ == nullptr) return Open();
  // Only reading to the end of a broken call tells what was acked, and why it broke.
  return stream_->Write(request) ? absl::OkStatus() : Flush();
}

absl::Status ResendingStream::Flush() {
  while (!unacked_.empty()) RETURN_IF_ERROR(AwaitAck());
  return absl::OkStatus();
}

absl::Status ResendingStream::Open() {
  ASSIGN_OR_RETURN(stream_, client_.OpenStream<v1::StreamBatchesRequest>());
  for (const v1::StreamBatchesRequest& request : unacked_) {
    if (!stream_->Write(request)) break;  // Read will say why.
  }
  return absl::OkStatus();
}

absl::Status ResendingStream::Read(v1::StreamBatchesResponse& response) {
  if (stream_ == nullptr) RETURN_IF_ERROR(Open());
  if (stream_->Read(response)) return absl::OkStatus();
  const absl::Status status = std::exchange(stream_, nullptr)->Finish();
  return status.ok() ? absl::UnavailableError("the daemon ended the stream early") : status;
}

absl::Status ResendingStream::AwaitAck() {
  v1::StreamBatchesResponse response;
  RETURN_IF_ERROR(OutlastOutage(patience_, [&] { return Read(response); }));
  RETURN_IF_ERROR(CheckNothingIsForgotten(response.ack()));
  spare_ = std::move(unacked_.front());
  unacked_.pop_front();
  return on_ack_(response.ack());
}

absl::Status ResendingStream::CheckNothingIsForgotten(const v1::Ack& ack) {
  if (ack.duplicate() || ack.revision() == 0) return absl::OkStatus();
  const int64_t before = std::exchange(last_revision_, ack.revision());
  if (ack.revision() > before) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat(
      "the daemon came back with an older or another database, which lacks events that it had "
      "acked: it went from revision ",
      before, " to ", ack.revision()));
}

}  // namespace fabtrack
