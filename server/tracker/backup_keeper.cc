#include "server/tracker/backup_keeper.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"

namespace fabtrack::server {
namespace {

constexpr Micros kPauseBetweenLooks = 5 * kMinute;  // At the folder.
// Unlike %Y, %E4Y takes no more than four digits when it is parsed.
constexpr const char* kBackupNameEnd = "%E4Y%m%dT%H%M%SZ.db";

// Returns 0 if the file cannot be read.
Revision LastRevisionOf(const std::string& backup) {
  const auto connection = storage::Connection::Open(backup);
  return connection.ok() ? storage::Journal(**connection).LastRevision().value_or(0) : 0;
}

}  // namespace

storage::BackupSource BackupSourceOf(Snapshot snapshot) {
  return {.connection = std::move(snapshot.connection),
          .complete_histories = snapshot.failure.ok()};
}

BackupKeeper::BackupKeeper(BackupSchedule schedule, Tracker& tracker, Meters& meters)
    : schedule_(std::move(schedule)), tracker_(&tracker), meters_(&meters) {
  const std::filesystem::path name = std::filesystem::path(tracker.database_path()).stem();
  prefix_ = (schedule_.folder / name).string() + "-";
  meters.backup_interval = absl::ToInt64Microseconds(schedule_.interval);
}

void BackupKeeper::SaveIfDue(absl::FunctionRef<bool()> cancelled) {
  const Micros now = tracker_->now() / kSecond * kSecond;  // Names have whole seconds.
  if (idle_.from <= now && now < idle_.to) return;
  const Micros interval = absl::ToInt64Microseconds(schedule_.interval);
  const Micros start = now - (now % interval);

  const absl::Status status = SaveUnlessPresent(now, start, cancelled);
  idle_ = {now, std::min(start + interval, tracker_->now() + kPauseBetweenLooks)};
  if (status.ok() || absl::IsCancelled(status)) return;
  spdlog::error("the scheduled backup failed: {}", std::string(status.message()));
  ++meters_->failed_backups;
}

std::string BackupKeeper::PathAt(Micros time) const {
  return prefix_ +
         absl::FormatTime(kBackupNameEnd, absl::FromUnixMicros(time), absl::UTCTimeZone());
}

std::optional<Micros> BackupKeeper::TimeOf(const std::string& path) const {
  absl::Time time;
  if (!absl::ParseTime(kBackupNameEnd, absl::StripPrefix(path, prefix_), &time, nullptr)) {
    return std::nullopt;
  }
  const Micros micros = absl::ToUnixMicros(time);
  return PathAt(micros) == path ? std::optional(micros) : std::nullopt;
}

// A backup from the future was made while the clock was wrong. It must neither put off the next one
// nor outlast good ones in their place, so it is left alone like a stranger's file.
absl::StatusOr<std::vector<Micros>> BackupKeeper::ReadFolder(Micros now) const {
  namespace fs = std::filesystem;
  std::vector<Micros> times;
  try {
    if (!fs::exists(schedule_.folder)) fs::create_directory(schedule_.folder);
    for (const fs::directory_entry& entry : fs::directory_iterator(schedule_.folder)) {
      const std::string path = schedule_.folder / entry.path().filename();
      const std::string whole(absl::StripSuffix(path, storage::kPartialBackupSuffix));
      const std::optional<Micros> time = TimeOf(whole);
      if (!time || !entry.is_regular_file()) continue;
      // The database may be a link to a backup that it was restored from.
      if (std::error_code ignored; fs::equivalent(path, tracker_->database_path(), ignored))
        continue;
      if (whole != path) {
        fs::remove(path);
      } else if (*time <= now) {
        times.push_back(*time);
      }
    }
  } catch (const fs::filesystem_error& error) {
    return absl::FailedPreconditionError(
        absl::StrCat("cannot use the folder ", schedule_.folder, ": ", error.code().message()));
  }
  std::ranges::sort(times);
  return times;
}

absl::Status BackupKeeper::SaveUnlessPresent(Micros now, Micros since,
                                             absl::FunctionRef<bool()> cancelled) {
  ASSIGN_OR_RETURN(std::vector<Micros> times, ReadFolder(now));
  const Micros newest = times.empty() ? kBeginningOfTime : times.back();
  meters_->newest_backup = newest;
  if (newest >= since) return absl::OkStatus();
  ASSIGN_OR_RETURN(Snapshot snapshot, tracker_->Read(Progress::Read::kLongRunning));
  ASSIGN_OR_RETURN(const Revision revision, storage::Journal(*snapshot.connection).LastRevision());
  RETURN_IF_ERROR(storage::SaveBackup(BackupSourceOf(std::move(snapshot)), PathAt(now), cancelled));
  times.push_back(now);
  RemoveOldest(times, revision);
  meters_->newest_backup = now;
  ++meters_->saved_backups;
  spdlog::info("saved the backup {}", PathAt(now));
  return absl::OkStatus();
}

void BackupKeeper::RemoveOldest(const std::vector<Micros>& times, Revision revision) const {
  for (size_t i = 0; i + schedule_.keep < times.size(); ++i) {
    const std::string path = PathAt(times[i]);
    std::error_code error;
    if (LastRevisionOf(path) > revision) {
      spdlog::warn("kept the backup {}, which has more records than the database", path);
    } else if (std::filesystem::remove(path, error)) {
      spdlog::info("removed the backup {}", path);
    } else {
      spdlog::warn("cannot remove the backup {}: {}", path, error.message());
    }
  }
}

}  // namespace fabtrack::server
