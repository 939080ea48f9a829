// The only part of an import that stores anything.

#ifndef FABTRACK_CLIENTS_CLI_IMPORT_BATCH_SENDER_H_
#define FABTRACK_CLIENTS_CLI_IMPORT_BATCH_SENDER_H_

#include <cstdint>
#include <deque>
#include <vector>

#include "absl/status/status.h"
#include "clients/cli/import/bad_rows.h"
#include "clients/cli/import/batches.h"
#include "clients/cpp/client.h"
#include "clients/cpp/patience.h"
#include "clients/cpp/resending_stream.h"
#include "fabtrack/v1/ingest.pb.h"

namespace fabtrack::cli {

// Streams batches, and traces their acks back to rows. They carry no sequence: the daemon drops
// exact repeats, so sending one twice is harmless.
class BatchSender {
 public:
  // The rows of refused events go to `refused`, which must outlive the sender.
  BatchSender(Client client, Patience patience, BadRows& refused);
  BatchSender(const BatchSender&) = delete;
  BatchSender& operator=(const BatchSender&) = delete;

  // Takes the batch's content.
  absl::Status Send(EventBatch& batch);
  // Waits for all acks.
  absl::Status Finish() { return stream_.Flush(); }

  // How many events the daemon has acked as stored.
  int64_t stored() const { return stored_; }

 private:
  absl::Status NoteAck(const v1::Ack& ack);

  BadRows* refused_;
  ResendingStream stream_;
  std::deque<std::vector<EventBatch::Source>> unacked_;
  int64_t stored_ = 0;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_IMPORT_BATCH_SENDER_H_
