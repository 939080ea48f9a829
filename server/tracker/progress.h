// Where the journal and the histories stand, and who must wait for whom:
//
//  - Writers wait while the projector's backlog is full.
//  - Readers wait until the projector has passed all that was acked before they came, and is
//  between
//    two rounds, when every tool stands at the same revision.
//  - The projector waits for work, and lets the readers in before it starts another round.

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
    Revision acked = 0;
    Revision projected = 0;
    std::shared_ptr<const e10::Catalog> catalog;  // As of `projected`; null if it is damaged.
    absl::Status failure;                         // Why the projector has stopped, if it has.
  };

  struct Work {
    Revision up_to = 0;
    bool rebuild = false;
  };

  enum class Read : uint8_t {
    kCurrent,     // Sees all that was acked.
    kProjected,   // Takes the histories as they are, and does not hurry the projector.
    kLongRunning  // Like kCurrent, but nothing ever waits for it to end.
  };

  explicit Progress(Position start) : position_(std::move(start)) {}

  Position position() const;

  // For writers. AwaitRoom fails if the projector has.
  absl::Status AwaitRoom();
  void Acked(Revision revision, size_t bytes);

  // For readers. `begin` runs while no round does. Each Enter that succeeds needs a Leave.
  absl::StatusOr<Position> Enter(Read read, absl::FunctionRef<absl::Status()> begin);
  void Leave(Read read);

  // For the projector. AwaitWork starts a round, or gives none once Stop was called and all is
  // done.
  std::optional<Work> AwaitWork();
  void AwaitReadersBriefly();
  void EndRound(Revision projected, std::shared_ptr<const e10::Catalog> catalog,
                absl::Status failure);

  // Has the projector start from nothing, even after a failure, and waits until it has started.
  void RequestRebuild();

  void Stop();
  bool stopping() const;

 private:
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
  bool stopping_ = false;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_PROGRESS_H_
