// A daemon's database while it is open: the tracker, and the tasks that look after the file
// whatever the daemon's role is.

#ifndef FABTRACK_SERVER_NODE_OPEN_DATABASE_H_
#define FABTRACK_SERVER_NODE_OPEN_DATABASE_H_

#include <deque>
#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "server/base/meters.h"
#include "server/base/options.h"
#include "server/base/repeating_task.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

class OpenDatabase {
 public:
  // `log` and `on_change` are those of TrackerOptions.
  static absl::StatusOr<std::unique_ptr<OpenDatabase>> Open(const DaemonOptions& options,
                                                            ReplicatedLog* log,
                                                            std::function<void()> on_change);

  // Starts to look whether a full disk has room again, and whether a backup is due. It calls
  // `wake_feeds` when a dated change of a tool is. `meters` must outlive this object.
  void StartUpkeep(const BackupSchedule& backups, Meters& meters, std::function<void()> wake_feeds);
  // Cuts a backup short, and waits for the tasks.
  void StopUpkeep() { upkeep_.clear(); }

  Tracker& tracker() const { return *tracker_; }

 private:
  std::unique_ptr<Tracker> tracker_;
  std::deque<RepeatingTask> upkeep_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_NODE_OPEN_DATABASE_H_
