#include "import/batch_sender.h"

#include <cstddef>
#include <functional>
#include <utility>

namespace fabtrack::importing {

BatchSender::BatchSender(const Destination& destination, int64_t import_id, BadRows& refused)
    : import_id_(import_id),
      refused_(&refused),
      stream_(destination.OpenStream(std::bind_front(&BatchSender::NoteAck, this))) {}

absl::Status BatchSender::Send(EventBatch& batch) {
  unacked_.push_back(std::exchange(batch.sources, {}));
  v1::Batch wire;
  wire.set_import_id(import_id_);
  wire.mutable_events()->Swap(&batch.events);
  absl::Status status = stream_->Send(wire);
  // The stream leaves the memory of an old batch, which the next one can use again.
  wire.mutable_events()->Swap(&batch.events);
  return status;
}

absl::Status BatchSender::NoteAck(const v1::Ack& ack) {
  for (const v1::Refusal& refusal : ack.refusals()) {
    refused_->Add(unacked_.front().at(static_cast<size_t>(refusal.index())).origin,
                  refusal.reason());
  }
  unacked_.pop_front();
  stored_ += ack.stored();
  return absl::OkStatus();
}

}  // namespace fabtrack::importing
