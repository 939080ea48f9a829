// The tracker is an open database with the threads that serve it. The rest of the daemon writes and
// reads through it. It knows nothing of gRPC or Protobuf.
//
// Write() appends to the journal, the log of all that the daemon was told. A background thread, the
// projector, derives the histories from the journal. Read() gives a snapshot of both.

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
#include "storage/scratch_histories.h"

namespace fabtrack::server {

struct TrackerOptions {
  std::string database_path;
  bool create_database = true;
  Clock clock;

  // Called on any thread when the histories have advanced or the health may have changed.
  std::function<void()> on_change = [] {};

  storage::UpgradeLog upgrade_log = [](const std::string&) {};
};

// A read transaction on the database, which ends when the snapshot is destroyed. SQLite's
// write-ahead log grows while one is open, so it must never be kept while waiting for a client.
struct Snapshot {
  std::unique_ptr<storage::Connection, std::function<void(storage::Connection*)>> connection;
  std::shared_ptr<const e10::Catalog> catalog;
  Revision revision = 0;  // The last journal record that the histories and `catalog` show.
  Revision acked = 0;     // The last record that was on disk in the journal.
  absl::Status failure;   // If the projector has stopped: why acked records may be missing.
  Micros now = 0;         // When the snapshot was taken.

  // Set if the snapshot shows an earlier revision than `connection` does.
  std::unique_ptr<storage::ScratchHistories> past;

  // Returns the connection from which to read the pages and totals of `tool`.
  absl::StatusOr<storage::Connection*> HistoriesOf(const e10::Tool& tool) const {
    if (past == nullptr) return connection.get();
    return past->HistoriesOf(tool);
  }
};

// Thread-safe. No call or snapshot may outlive it.
class Tracker {
 public:
  // Returns once the histories have caught up with the journal.
  static absl::StatusOr<std::unique_ptr<Tracker>> Open(TrackerOptions options);

  // Runs `writer`, perhaps on another thread, and returns once what it appended is on disk.
  // JournalWriter::Write() has the rules for errors. It tries Recover() first.
  absl::Status Write(JournalWriter::Writer writer);

  // If writes are refused only for a lack of room, and the disk has room now, brings the histories
  // up to date and takes writes again. That is safe, because the first write after that replaces
  // whatever the one that found no room has left in the log.
  // Any other failure stands: after a failed sync, the system may have dropped data
  // that it would later call synced.
  void Recover();

  // Takes a snapshot. By default it first waits until the histories show every write that has
  // returned. If the stored catalog is damaged, only a long-running read succeeds, and its
  // `catalog` is null.
  absl::StatusOr<Snapshot> Read(Progress::Read read = Progress::Read::kCurrent);

  // Derives the histories anew, and returns the revision that they have reached. Writes go on
  // until the backlog is full.
  absl::StatusOr<Revision> Rebuild();

  // Returns OK, or the failure for which writes are refused.
  absl::Status health() const { return writer_->health(); }

  const std::string& database_path() const { return options_.database_path; }
  Micros now() const { return options_.clock(); }
  Progress::Position position() const { return projector_->progress().position(); }
  Revision projected() const { return position().projected; }

 private:
  explicit Tracker(TrackerOptions options) : options_(std::move(options)) {}

  absl::Status ResumeWrites();
  absl::StatusOr<std::unique_ptr<storage::Connection>> BorrowReader();
  void ReturnReader(std::unique_ptr<storage::Connection> connection);

  TrackerOptions options_;
  std::unique_ptr<storage::Database> database_;
  std::mutex recovery_mutex_;
  std::mutex readers_mutex_;
  std::vector<std::unique_ptr<storage::Connection>> idle_readers_;
  std::unique_ptr<Projector> projector_;
  std::unique_ptr<JournalWriter> writer_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_TRACKER_H_
