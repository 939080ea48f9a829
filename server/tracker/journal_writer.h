// Appends records to the journal, the log of all that the daemon has been told. Every write goes
// through here.
//
// A "writer" is a function that checks a request and appends its records. Writers run one at a
// time, each in its "turn". Those that wait at the same time share one commit, and so one sync of
// the disk.
//
// On a cluster, the leader's commit first goes to the replicated log as one entry, and the other
// nodes only copy such entries.

#ifndef FABTRACK_SERVER_TRACKER_JOURNAL_WRITER_H_
#define FABTRACK_SERVER_TRACKER_JOURNAL_WRITER_H_

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/tracker/progress.h"
#include "server/tracker/replicated_log.h"
#include "server/tracker/writer_state.h"
#include "storage/database.h"
#include "storage/journal.h"

namespace fabtrack::server {

// Returns the present time in microseconds since 1970, UTC.
using Clock = std::function<Micros()>;

// What a writer works with in its turn. It sees everything that earlier writers did.
class Turn {
 public:
  // The time of arrival that records get. It is the same for all writers of one commit.
  Micros now() const { return now_; }
  const storage::Journal& journal() const { return journal_; }

  // The entities and definitions as of the last record. A writer that appends a new name or
  // definition must add it here too.
  e10::Catalog& catalog() { return state_->catalog; }
  const storage::Corrections& corrections() const { return state_->corrections; }
  InstantIndex& instants() { return state_->instants; }
  SimilarNames& similar_names() { return state_->similar_names; }

  // The revision, or number in the journal, that the next record will get.
  Revision next_revision() const { return last_ + 1; }
  // Appends a record and returns its revision. It is not durable until Write() returns OK.
  absl::StatusOr<Revision> Append(const std::string& caller, storage::Record::Content content);
  // Keeps the answer to a numbered batch. It must follow the Append() of that batch.
  absl::Status AddReceipt(const std::string& source, int64_t sequence,
                          const storage::Receipt& receipt);

 private:
  friend class JournalWriter;

  Turn(storage::Connection& connection, WriterState& state, Micros now, Revision last,
       LogEntry* entry)
      : journal_(connection), state_(&state), now_(now), last_(last), entry_(entry) {}

  storage::Journal journal_;
  WriterState* state_;
  Micros now_;
  Revision last_;
  LogEntry* entry_;  // Collects what is added. Null without a log.
  size_t bytes_ = 0;
};

// Thread-safe.
class JournalWriter {
 public:
  using Writer = absl::FunctionRef<absl::Status(Turn&)>;

  // `state` is absent if the histories could not be brought up to date, and writes are then refused
  // until SupplyState(). `lock`, `progress` and `log`, which may be null, must outlive this object.
  JournalWriter(std::unique_ptr<storage::Connection> connection, storage::WriteLock& lock,
                Progress& progress, Clock clock, std::optional<WriterState> state,
                ReplicatedLog* log);

  // Supplies the state once the histories are up to date. Does nothing if there is one already.
  void SupplyState(WriterState state);

  // Runs `writer`, perhaps on another thread, and returns once what it appended is on disk. A
  // writer may refuse its request, but only before it changes anything: an error after an Append is
  // a failed write. From then on all writes are refused, since the writers' state is ahead of the
  // journal, and after a failed sync the disk's state is not known either.
  //
  // With a log, it is UNAVAILABLE unless this node leads, and in `epoch` if that is given. A commit
  // that fails is UNAVAILABLE too, may yet come back through the log, and ends the epoch.
  absl::Status Write(Writer writer, std::optional<Epoch> epoch);

  // Adds those of `entries` that the journal lacks, in one synced commit. If there are any, this
  // node no longer leads. FAILED_PRECONDITION if they do not go on from the journal's last record,
  // or cannot be read. Waits while the backlog is full.
  absl::Status Copy(const std::vector<LogEntry>& entries);

  // Takes writes in `epoch`. `state` is as of `last`; UNAVAILABLE if the journal has gone further.
  absl::Status Lead(Epoch epoch, WriterState state, Revision last);
  void StepDown();
  Epoch epoch() const { return epoch_; }

  // How long the commit that is under way has been waiting for the file; 0 if none is.
  std::chrono::nanoseconds time_waited_for_disk() const;

  // Returns once the commit that is under way, if any, has ended.
  void AwaitCommit();

  // Returns OK, or the failure for which writes are refused, be it the projector's or its own. It
  // is RESOURCE_EXHAUSTED if nothing is wrong but a lack of room.
  absl::Status health() const;

  // Whether it refuses writes because one of its own found no room. The journal then stands still.
  bool lacks_room() const;

  // Takes writes again, if a trial commit succeeds. Call it only while lacks_room(), and from one
  // thread at a time. `state` must be as of the journal's last record.
  absl::Status Resume(WriterState state);

 private:
  struct Request {
    Writer writer;
    std::optional<Epoch> epoch;
    absl::Status result;
    bool done = false;
  };

  absl::Status Commit(const std::vector<Request*>& group, WriterState& state);
  absl::Status RunWriters(const std::vector<Request*>& group, Epoch epoch, Turn& turn);
  absl::Status AppendToLog(LogEntry& entry);
  absl::Status CommitCopies(const std::vector<LogEntry>& entries);
  void RefuseWrites(const absl::Status& failure);

  std::unique_ptr<storage::Connection> connection_;
  storage::WriteLock* lock_;
  Progress* progress_;
  Clock clock_;
  std::optional<WriterState> state_;  // Used by the thread that runs a commit.
  ReplicatedLog* log_;
  std::atomic<Epoch> epoch_ = 0;
  std::atomic<std::chrono::steady_clock::time_point> at_disk_since_{};  // Zero while it is not.

  mutable std::mutex mutex_;
  std::condition_variable committed_;
  std::vector<Request*> waiting_;
  bool committing_ = false;
  absl::Status failure_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_JOURNAL_WRITER_H_
