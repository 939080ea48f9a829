// Coordinates the threads that write the journal, derive the histories from it, and read them.
//
// A record is "acked" once it is on disk in the journal, and "projected" once the projector's
// thread has applied it to the histories. The records in between are the backlog, which the
// projector works off in rounds.
//
// Writers wait while the backlog is full. Readers wait until all that was acked before they came is
// projected and no round is under way, since only then do all tools stand at the same revision. The
// projector waits for work, and lets waiting readers in before it starts another round.

#ifndef FABTRACK_SERVER_TRACKER_PROGRESS_H_
#define FABTRACK_SERVER_TRACKER_PROGRESS_H_

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/e10/catalog.h"

namespace fabtrack::server {

using e10::Revision;

// Thread-safe.
class Progress {
 public:
  struct Position {
    Revision acked = 0;      // The last revision that is on disk in the journal.
    Revision projected = 0;  // The last revision that the histories show.
    std::shared_ptr<const e10::Catalog> catalog;  // As of `projected`; null if it is damaged.
    absl::Status failure;                         // Why the projector has stopped, if it has.
  };

  struct Work {
    Revision up_to = 0;    // The round goes no further than this revision.
    bool rebuild = false;  // Empty the histories first.
    bool retry = false;    // The last round failed, so read anew where the histories stand.
  };

  // What a reader needs. Before the projector folds SQLite's write-ahead log into the file, it
  // waits briefly for readers to finish, except for long-running ones.
  enum class Read : uint8_t {
    kCurrent,     // Sees all that was acked.
    kProjected,   // Takes the histories as they are, and does not hurry the projector.
    kLongRunning  // Like kCurrent, but nothing ever waits for it to end.
  };

  explicit Progress(Position start) : position_(std::move(start)) {}

  Position position() const;

  // For writers: blocks while the backlog is full. Returns the projector's failure, if it has one.
  absl::Status AwaitRoom();
  // For writers: notes that a commit of `bytes` has brought the journal to `revision`.
  void Acked(Revision revision, size_t bytes);

  // For readers: blocks until the histories are as fresh as `read` asks or the projector has
  // failed, and then calls `begin`, which should open a read transaction. No round runs during
  // `begin`. Each Enter() that succeeds needs a Leave() with the same `read`.
  absl::StatusOr<Position> Enter(Read read, absl::FunctionRef<absl::Status()> begin);
  void Leave(Read read);

  // Blocks until the histories have reached `wanted` or the projector has failed, and returns how
  // far they are.
  Position AwaitProjected(Revision wanted);

  // For the projector: blocks until there is work, and starts a round, which EndRound() must end.
  // Returns nothing once Stop() was called and no work is left.
  std::optional<Work> AwaitWork();
  // For the projector: waits up to a second for the readers to leave.
  void AwaitReadersBriefly();
  void EndRound(Revision projected, std::shared_ptr<const e10::Catalog> catalog,
                absl::Status failure);

  // Has the projector derive the histories anew, even after a failure other than of a sync.
  // Returns once it has started, or has declined.
  void RequestRebuild();
  // If the projector has found no room, has it try again, and returns once it has started. The
  // failure stands until that round succeeds.
  void RequestRetry();

  void Stop();
  bool stopping() const;

 private:
  void Await(Revision wanted, std::unique_lock<std::mutex>& lock);
  bool MayEnter(Revision wanted) const;
  bool HasWork() const;

  mutable std::mutex mutex_;
  std::condition_variable for_projector_;
  std::condition_variable for_callers_;
  Position position_;
  Revision high_water_ = position_.acked;  // The histories are below it only while being rebuilt.
  std::deque<std::pair<Revision, size_t>> backlog_;  // Acked but not projected, with bytes.
  size_t backlog_bytes_ = 0;
  std::multiset<Revision> wanted_;  // By the readers that are waiting.
  int readers_ = 0;
  std::chrono::steady_clock::time_point round_start_;
  std::chrono::nanoseconds last_round_ = {};
  bool in_round_ = false;
  bool rebuild_ = false;
  bool retry_ = false;
  bool stopping_ = false;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_PROGRESS_H_
