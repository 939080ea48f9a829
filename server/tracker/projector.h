// The projector is the thread that applies new journal records to the histories, the tables that
// queries read. It runs storage::Projection a round at a time, as Progress hands it work, and keeps
// SQLite's write-ahead log short.

#ifndef FABTRACK_SERVER_TRACKER_PROJECTOR_H_
#define FABTRACK_SERVER_TRACKER_PROJECTOR_H_

#include <functional>
#include <memory>
#include <thread>

#include "absl/status/statusor.h"
#include "server/tracker/progress.h"
#include "storage/database.h"
#include "storage/projection.h"
#include "storage/wal.h"

namespace fabtrack::server {

class Projector {
 public:
  // Damaged histories do not keep it from starting, since a rebuild can mend them; `progress()`
  // then shows a failure. `on_round` is called on the projector's thread after every round.
  static absl::StatusOr<std::unique_ptr<Projector>> Start(storage::Database& database,
                                                          std::function<void()> on_round);

  Projector(const Projector&) = delete;
  Projector& operator=(const Projector&) = delete;

  // Finishes the backlog first, so that the SQL views of a stopped daemon are complete.
  ~Projector();

  Progress& progress() { return progress_; }

 private:
  Projector(storage::Database& database, std::unique_ptr<storage::Connection> connection,
            Revision acked, std::function<void()> on_round);

  Progress::Position Load(Revision acked);
  void Run();
  absl::Status RunRound(const Progress::Work& work);

  std::unique_ptr<storage::Connection> connection_;
  storage::Projection projection_;
  storage::WalKeeper wal_;
  Progress progress_;
  std::function<void()> on_round_;
  std::thread thread_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_PROJECTOR_H_
