// Sends the spool's batches to the daemon, in order, and releases each once the daemon has acked
// it. It never gives up. Whatever goes wrong is logged, and the batches wait in the spool.
//
// It does not use ResendingStream, which holds batches in memory that the spool holds already, and
// cannot be stopped while it waits for an ack.

#ifndef FABTRACK_CLIENTS_GEM_SPOOL_FORWARDER_H_
#define FABTRACK_CLIENTS_GEM_SPOOL_FORWARDER_H_

#include <atomic>
#include <cstdint>
#include <set>
#include <stop_token>
#include <string>
#include <thread>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "clients/cpp/client.h"
#include "clients/gem/spool/disk_spool.h"
#include "fabtrack/v1/ingest.pb.h"

namespace fabtrack::gem {

struct ForwarderFigures {
  bool failing = false;  // The last attempt to send failed.
  // These count events and readings, from the start of the process.
  int64_t stored_items = 0;
  int64_t refused_items = 0;
};

// It works on a thread of its own from its construction to its destruction, which does not wait
// for the daemon. `spool` must outlive it, and may have no other forwarder.
class Forwarder {
 public:
  Forwarder(DiskSpool& spool, Client client);

  // Thread-safe.
  ForwarderFigures figures() const;

 private:
  void Work(const std::stop_token& stop);

  // Sends over one call until that fails or `stop` is requested, and returns why it ended.
  absl::Status SendOverOneCall(const std::stop_token& stop);

  v1::StreamBatchesRequest RequestFor(const SpooledBatch& batch);
  void TakeAck(const v1::Ack& ack, const v1::Batch& batch);

  // Logs a line unless one about the same `subject` was logged lately.
  void Warn(const std::string& subject, const std::string& line);

  DiskSpool& spool_;
  const Client client_;

  // The daemon has other events under this number, so the batch is sent with none.
  int64_t taken_sequence_ = 0;
  std::set<std::string> warned_of_;
  absl::Time warned_since_;

  std::atomic<bool> failing_ = false;
  std::atomic<int64_t> stored_items_ = 0;
  std::atomic<int64_t> refused_items_ = 0;

  std::jthread thread_;
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_SPOOL_FORWARDER_H_
