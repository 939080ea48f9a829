// Sends batches of events, and goes on by itself when the daemon is restarted or is busy:
//
//   ResendingStream stream(client, Patience(), [](const v1::Ack& ack) { return Note(ack); });
//   while (Fill(batch)) RETURN_IF_ERROR(stream.Send(batch));
//   return stream.Flush();

#ifndef FABTRACK_CLIENTS_CPP_RESENDING_STREAM_H_
#define FABTRACK_CLIENTS_CPP_RESENDING_STREAM_H_

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "clients/cpp/client.h"
#include "clients/cpp/patience.h"
#include "fabtrack/v1/ingest.pb.h"

namespace fabtrack {

// The daemon answers each batch with an ack once it has stored it. This class keeps up to eight
// batches in flight, and holds each in memory until its ack comes. After an outage (patience.h) it
// sends those again, in order. The daemon may have stored some already, which is harmless: it
// recognises a batch by its source and sequence number, and in a batch without them the events that
// are exact repeats change nothing.
//
// A stream belongs to one thread. After an error it must not be used again, and the batches with no
// ack may or may not be stored; the same holds if it is destroyed before Flush. DATA_LOSS may mean
// that the daemon came back without batches that it had acked, as after a backup is restored.
class ResendingStream {
 public:
  // Called from within Send and Flush, once for each batch, in the order sent. If it returns an
  // error, Send or Flush returns that error. Besides its refusals, an ack has `overruled`, the
  // number of stored states that the batch replaced by others, and `warnings` about names that look
  // mistyped.
  using OnAck = std::function<absl::Status(const v1::Ack& ack)>;

  ResendingStream(Client client, Patience patience, OnAck on_ack)
      : client_(std::move(client)), patience_(std::move(patience)), on_ack_(std::move(on_ack)) {}

  // Takes the content of `batch` and leaves it empty. It waits only if too many are in flight.
  absl::Status Send(v1::Batch& batch);

  // Waits until all batches are acked. More may be sent afterwards.
  absl::Status Flush();

 private:
  // Starts a new call with all batches that have no ack.
  absl::Status Open();
  absl::Status Read(v1::StreamBatchesResponse& response);
  absl::Status AwaitAck();
  // Returns DATA_LOSS if a newly stored batch has a revision no higher than an earlier ack's.
  absl::Status CheckNothingIsForgotten(const v1::Ack& ack);

  Client client_;
  Patience patience_;
  OnAck on_ack_;
  std::unique_ptr<Stream> stream_;
  std::deque<v1::StreamBatchesRequest> unacked_;
  v1::StreamBatchesRequest spare_;  // An acked request, whose memory the next batch reuses.
  int64_t last_revision_ = 0;
};

}  // namespace fabtrack

#endif  // FABTRACK_CLIENTS_CPP_RESENDING_STREAM_H_
