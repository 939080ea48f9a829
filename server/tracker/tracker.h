// A running database: the journal's writer, the projector and the readers' snapshots. It knows
// nothing of gRPC or Protobuf.

#ifndef FABTRACK_SERVER_TRACKER_TRACKER_H_
#define FABTRACK_SERVER_TRACKER_TRACKER_H_

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/tracker/journal_writer.h"
#include "server/tracker/projector.h"

namespace fabtrack::server {

struct TrackerOptions {
  std::string database_path;
  bool create_database = true;
  Clock clock;

  // Called on any thread when the histories have advanced or the health may have changed.
  std::function<void()> on_change = [] {};
};

// The database at one revision. It holds up the folding of the write-ahead log, so it must never be
// kept while waiting for a client.
struct Snapshot {
  std::unique_ptr<storage::Connection, std::function<void(storage::Connection*)>> connection;
  std::shared_ptr<const e10::Catalog> catalog;
  Revision revision = 0;
  Revision acked = 0;
  absl::Status failure;  // If the projector has stopped: why acked records may be missing.
  Micros now = 0;
};

// Thread-safe. No call or snapshot may outlive it.
class Tracker {
 public:
  // Returns once the histories have caught up with the journal.
  static absl::StatusOr<std::unique_ptr<Tracker>> Open(TrackerOptions options);

  // See JournalWriter::Write.
  absl::Status Write(JournalWriter::Writer writer);

  // A long-running read also works when the histories are damaged; it then has no catalog.
  absl::StatusOr<Snapshot> Read(Progress::Read read = Progress::Read::kCurrent);

  // Derives the histories anew, and returns the revision that they have reached. Writes go on
  // until the backlog is full.
  absl::StatusOr<Revision> Rebuild();

  // Why writes are refused, if they are.
  absl::Status health() const { return writer_->health(); }

  Micros now() const { return options_.clock(); }
  Progress::Position position() const { return projector_->progress().position(); }
  Revision projected() const { return position().projected; }

 private:
  explicit Tracker(TrackerOptions options) : options_(std::move(options)) {}

  absl::StatusOr<std::unique_ptr<storage::Connection>> BorrowReader();
  void ReturnReader(std::unique_ptr<storage::Connection> connection);

  TrackerOptions options_;
  std::unique_ptr<storage::Database> database_;
  std::mutex readers_mutex_;
  std::vector<std::unique_ptr<storage::Connection>> idle_readers_;
  std::unique_ptr<Projector> projector_;
  std::unique_ptr<JournalWriter> writer_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_TRACKER_H_
