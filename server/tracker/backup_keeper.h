// Saves backups on a schedule, and removes the oldest.
//
// A backup of "fab.db" is named by the time at which it was begun, as in "fab-20240304T000000Z.db".
// Those names are all that is remembered, so the schedule outlasts a restart. Other files in the
// folder are left alone.

#ifndef FABTRACK_SERVER_TRACKER_BACKUP_KEEPER_H_
#define FABTRACK_SERVER_TRACKER_BACKUP_KEEPER_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/base/meters.h"
#include "server/base/options.h"
#include "server/tracker/tracker.h"
#include "storage/backup.h"

namespace fabtrack::server {

// Says how to copy the database as `snapshot` sees it.
storage::BackupSource BackupSourceOf(Snapshot snapshot);

// Not thread-safe.
class BackupKeeper {
 public:
  // `schedule` must have a folder. `tracker` and `meters` must outlive this object.
  BackupKeeper(BackupSchedule schedule, Tracker& tracker, Meters& meters);

  // Time is cut into the schedule's intervals, counted from 1970 in UTC, and a backup is due while
  // the present one has none. A backup that fails removes no old one. It is logged and counted, and
  // tried again after five minutes or in the next interval. A call costs little if nothing is due.
  void SaveIfDue(absl::FunctionRef<bool()> cancelled);

 private:
  std::string PathAt(Micros time) const;
  // Returns the time of the backup at `path`, or nothing if that is not one's name.
  std::optional<Micros> TimeOf(const std::string& path) const;
  // Returns the times of the backups up to `now`, oldest first, and removes unfinished ones.
  absl::StatusOr<std::vector<Micros>> ReadFolder(Micros now) const;
  absl::Status SaveUnlessPresent(Micros now, Micros since, absl::FunctionRef<bool()> cancelled);
  // One that goes beyond `revision` stays, as the database may have been lost and begun anew.
  void RemoveOldest(const std::vector<Micros>& times, Revision revision) const;

  BackupSchedule schedule_;
  Tracker* tracker_;
  Meters* meters_;
  std::string prefix_;  // What a backup's path has before its time.
  Period idle_;         // While the clock is in it, there is nothing to do.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_BACKUP_KEEPER_H_
