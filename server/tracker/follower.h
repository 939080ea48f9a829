// Brings a node's journal up to the replicated log. It has no thread: whoever needs the entries
// copies them, so a reader never waits for more than a read of the log and one commit.

#ifndef FABTRACK_SERVER_TRACKER_FOLLOWER_H_
#define FABTRACK_SERVER_TRACKER_FOLLOWER_H_

#include <condition_variable>
#include <cstdint>
#include <mutex>

#include "absl/status/statusor.h"
#include "server/tracker/journal_writer.h"
#include "server/tracker/progress.h"
#include "server/tracker/replicated_log.h"

namespace fabtrack::server {

// Thread-safe. Tracker describes the methods of the same names.
class Follower {
 public:
  // All three must outlive it.
  Follower(ReplicatedLog& log, JournalWriter& writer, Progress& progress)
      : log_(&log), writer_(&writer), progress_(&progress) {}

  absl::StatusOr<bool> CatchUp();
  absl::Status AwaitCurrent();

 private:
  Revision acked() const { return progress_->position().acked; }
  absl::StatusOr<Revision> CopyNext();
  absl::Status CopyUpTo(Revision wanted);
  absl::StatusOr<Revision> ReadHead();

  ReplicatedLog* log_;
  JournalWriter* writer_;
  Progress* progress_;
  std::mutex copy_mutex_;  // Held around CopyNext(), so that no entry is fetched twice.

  std::mutex head_mutex_;
  std::condition_variable head_read_;
  int64_t reads_begun_ = 0;
  int64_t reads_ended_ = 0;
  absl::StatusOr<Revision> head_;  // What the last read gave.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_FOLLOWER_H_
