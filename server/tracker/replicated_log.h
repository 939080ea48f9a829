// The log through which the nodes of a cluster come to have the same journal. The leader appends an
// entry before it commits the same records to its own file, and the other nodes copy the entries to
// theirs. So no file ever has a record that the cluster has not stored. A single daemon has no log.

#ifndef FABTRACK_SERVER_TRACKER_REPLICATED_LOG_H_
#define FABTRACK_SERVER_TRACKER_REPLICATED_LOG_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/time.h"
#include "core/e10/timeline.h"
#include "storage/cluster_mark.h"

namespace fabtrack::server {

// Numbers the elections of a cluster from 1, so each epoch has one leader. 0 stands for none.
using Epoch = int64_t;

// What one commit of the leader adds to the journal.
struct LogEntry {
  // A receipt cannot be derived from the records, since it also covers the items that were refused.
  struct Receipt {
    std::string source;
    int64_t sequence = 0;
    std::string bytes;  // From storage::EncodeReceipt().

    bool operator==(const Receipt&) const = default;
  };

  Epoch epoch = 0;
  e10::Revision first = 0;  // The revision of the first record.
  // When the record before `first` arrived, or 0 if there is none. By this a node notices that its
  // file has another history than the log.
  Micros previous_arrival = 0;
  std::vector<std::string> records;  // From storage::EncodeRecord().
  std::vector<Receipt> receipts;

  e10::Revision last() const { return first + std::ssize(records) - 1; }
  bool operator==(const LogEntry&) const = default;
};

// Keeps bytes ready in the log for as long as it lives. Null if there was nothing to do.
using StagedBytes = std::shared_ptr<const void>;

// Thread-safe. Every call ends within some seconds, and is UNAVAILABLE without a quorum.
class ReplicatedLog {
 public:
  struct Tail {
    std::vector<LogEntry> entries;  // In order and with no gap. They may end before `head`.
    e10::Revision head = 0;
  };

  virtual ~ReplicatedLog() = default;

  // The cluster whose log this is.
  virtual storage::ClusterMark cluster() const = 0;

  // Stores the entry for good, if this node still leads in its epoch and the log ends just before
  // it. An entry with no records stores nothing, but is checked in the same way. After an error the
  // entry may or may not be stored, now or later, so the caller must append no more in that epoch.
  virtual absl::Status Append(const LogEntry& entry) = 0;

  // Sends large bytes ahead, so that the Append() of a record that contains them is quick.
  virtual absl::StatusOr<StagedBytes> Stage(Epoch epoch, const std::string& bytes) = 0;

  // Pushes back while the log is too full for more writes. It does not wait.
  virtual absl::Status CheckRoom() const = 0;

  // The last revision in the log. It is at least that of any Append() that has returned, anywhere.
  virtual absl::StatusOr<e10::Revision> Head() = 0;

  // Gives the next few entries after `revision`. OUT_OF_RANGE if they have been trimmed away, and
  // FAILED_PRECONDITION if the first is of a format that only a later release knows.
  virtual absl::StatusOr<Tail> ReadAfter(e10::Revision revision) = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_REPLICATED_LOG_H_
