// The only part of an import that stores anything.

#ifndef FABTRACK_CLIENTS_CLI_IMPORT_BATCH_SENDER_H_
#define FABTRACK_CLIENTS_CLI_IMPORT_BATCH_SENDER_H_

#include <deque>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "clients/cli/import/bad_rows.h"
#include "clients/cli/import/batches.h"
#include "clients/cpp/client.h"
#include "fabtrack/v1/ingest.pb.h"

namespace fabtrack::cli {

// Streams batches with a few in flight. They carry no sequence: the daemon drops exact repeats, so
// sending one twice is harmless.
class BatchSender {
 public:
  // The rows of refused events go to `refused`, which must outlive the sender.
  BatchSender(Client client, BadRows& refused) : client_(std::move(client)), refused_(&refused) {}

  // Takes the batch's content, and leaves it that of an old one for its memory to be used again.
  absl::Status Send(EventBatch& batch);
  // Waits for all acks.
  absl::Status Finish();

 private:
  struct Unacked {
    v1::StreamBatchesRequest request;
    std::vector<EventBatch::Source> sources;
  };

  absl::Status AwaitAck();
  // Why the stream is over before its time.
  absl::Status Failure();

  Client client_;
  BadRows* refused_;
  std::unique_ptr<Stream> stream_;
  std::deque<Unacked> unacked_;
  Unacked spare_;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_IMPORT_BATCH_SENDER_H_
