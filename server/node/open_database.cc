#include "server/node/open_database.h"

#include <chrono>
#include <utility>

#include "core/base/status_macros.h"
#include "server/services/watch_timer.h"
#include "server/tracker/backup_keeper.h"

namespace fabtrack::server {
namespace {

constexpr std::chrono::milliseconds kUpkeepPause(500);

}  // namespace

absl::StatusOr<std::unique_ptr<OpenDatabase>> OpenDatabase::Open(const DaemonOptions& options,
                                                                 ReplicatedLog* log,
                                                                 std::function<void()> on_change) {
  auto database = std::make_unique<OpenDatabase>();
  ASSIGN_OR_RETURN(database->tracker_,
                   Tracker::Open({
                       .database_path = options.database_path,
                       .create_database = options.create_database,
                       .clock = [clock = options.clock] { return absl::ToUnixMicros(clock()); },
                       .on_change = std::move(on_change),
                       .upgrade_log = options.upgrade_log,
                       .log = log,
                   }));
  return database;
}

// Each task has its own thread, since a backup may take long.
void OpenDatabase::StartUpkeep(const BackupSchedule& backups, Meters& meters,
                               std::function<void()> wake_feeds) {
  upkeep_.emplace_back(kUpkeepPause, [this](const std::stop_token&) { tracker_->Recover(); });
  upkeep_.emplace_back(kUpkeepPause, [wake = std::move(wake_feeds), timer = WatchTimer(*tracker_)](
                                         const std::stop_token&) mutable {
    if (timer.HasPassedChange()) wake();
  });
  if (backups.folder.empty()) return;
  upkeep_.emplace_back(kUpkeepPause, [keeper = BackupKeeper(backups, *tracker_, meters)](
                                         const std::stop_token& stop) mutable {
    keeper.SaveIfDue([&] { return stop.stop_requested(); });
  });
}

}  // namespace fabtrack::server
