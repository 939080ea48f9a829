// The only part of an import that stores anything.

#ifndef FABTRACK_IMPORT_BATCH_SENDER_H_
#define FABTRACK_IMPORT_BATCH_SENDER_H_

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "absl/status/status.h"
#include "fabtrack/v1/ingest.pb.h"
#include "import/bad_rows.h"
#include "import/batches.h"
#include "import/destination.h"

namespace fabtrack::importing {

// Streams batches, and traces their acks back to rows. They carry no sequence: an exact repeat
// changes no history, so sending one twice is harmless.
class BatchSender {
 public:
  // The rows of refused events go to `refused`, which must outlive the sender.
  BatchSender(const Destination& destination, int64_t import_id, BadRows& refused);
  BatchSender(const BatchSender&) = delete;
  BatchSender& operator=(const BatchSender&) = delete;

  // Takes the batch's content.
  absl::Status Send(EventBatch& batch);
  // Waits for all acks.
  absl::Status Finish() { return stream_->Flush(); }

  // How many events the daemon has acked as stored.
  int64_t stored() const { return stored_; }

 private:
  absl::Status NoteAck(const v1::Ack& ack);

  int64_t import_id_;
  BadRows* refused_;
  std::unique_ptr<BatchStream> stream_;
  std::deque<std::vector<EventBatch::Source>> unacked_;
  int64_t stored_ = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_BATCH_SENDER_H_
