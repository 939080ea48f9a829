// The tracker is an open database with the threads that serve it. The rest of the daemon writes and
// reads through it. It knows nothing of gRPC or Protobuf.
//
// Write() appends to the journal, the log of all that the daemon was told. A background thread, the
// projector, derives the histories from the journal. Read() gives a snapshot of both.
//
// On a cluster, only the leader's tracker takes writes. Read() still gives what this node has, so a
// call that must see what other nodes have acked begins with AwaitCurrent().

#ifndef FABTRACK_SERVER_TRACKER_TRACKER_H_
#define FABTRACK_SERVER_TRACKER_TRACKER_H_

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/tracker/follower.h"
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

  // Null for a single daemon. It must outlive the tracker. Without it, a file that belongs to a
  // cluster is refused if `create_database` is set, and otherwise can only be read.
  ReplicatedLog* log = nullptr;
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
  Epoch epoch = 0;        // The epoch in which this node led by then; see Tracker::Write().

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
  //
  // A write that rests on something read outside its turn must give the `epoch` of that reading. It
  // is UNAVAILABLE unless this node has led ever since, as another leader may have written.
  absl::Status Write(JournalWriter::Writer writer, std::optional<Epoch> epoch = std::nullopt);

  // On a cluster, sends large bytes ahead of the Write() of a record that contains them, which then
  // holds up other writes only briefly. Keep the result until that Write() has returned.
  absl::StatusOr<StagedBytes> Stage(const std::string& bytes);

  // If writes are refused only for a lack of room, and the disk has room now, brings the histories
  // up to date and takes writes again. That is safe, because the first write after that replaces
  // whatever the one that found no room has left in the log. Any other failure stands: after a
  // failed sync, the system may have dropped data that it would later call synced.
  void Recover();

  // Takes a snapshot. By default it first waits until the histories show every write that has
  // returned. If the stored catalog is damaged, only a long-running read succeeds, and its
  // `catalog` is null.
  absl::StatusOr<Snapshot> Read(Progress::Read read = Progress::Read::kCurrent);

  // Derives the histories anew, and returns the revision that they have reached. Writes go on
  // until the backlog is full.
  absl::StatusOr<Revision> Rebuild();

  // On a cluster, waits until the histories show every write that any node acked before this call.
  // UNAVAILABLE if there is no quorum, or this node's journal cannot catch up within some seconds.
  absl::Status AwaitCurrent();

  // These three are for a tracker with a log. CatchUp() copies entries to the journal for up to
  // about a second, and returns whether it has reached the log's head.
  absl::StatusOr<bool> CatchUp();
  // Takes writes in `epoch`, which this node must have won, once it has all of the log.
  absl::Status Lead(Epoch epoch);
  // Takes no more writes, and waits for the commit that is under way. A failed write does the same.
  void StepDown() { writer_->StepDown(); }

  // The epoch in which this node leads. It is 0 on a follower and on a single daemon.
  Epoch epoch() const { return writer_->epoch(); }

  // How long the write that is under way has been waiting for the file; 0 if none is.
  std::chrono::nanoseconds time_waited_for_disk() const { return writer_->time_waited_for_disk(); }

  // Returns OK, or the failure for which writes are refused. Being a follower is none.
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
  std::unique_ptr<Follower> follower_;  // Null without a log.
  absl::Status read_only_;              // Why a cluster's file takes no writes without its log.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_TRACKER_H_
