#include "server/tracker/tracker.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/memory/memory.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "storage/cluster_mark.h"
#include "storage/database_files.h"

namespace fabtrack::server {
namespace {

using Access = storage::Database::Access;

// An upgrade leaves the histories empty.
void LogUntilDerived(Progress& progress, const TrackerOptions& options) {
  for (Progress::Position at = progress.position(); at.projected < at.acked && at.failure.ok();) {
    at = progress.AwaitProjected(std::min(at.acked, at.projected + 1 + (at.acked / 10)));
    options.upgrade_log(absl::StrCat(options.database_path, ": deriving the histories: ",
                                     at.projected, " of ", at.acked, " records"));
  }
}

// Returns why the file may not be written with `log`, which is null for a single daemon.
absl::Status CheckMayWrite(const std::optional<storage::ClusterMark>& mark,
                           const ReplicatedLog* log) {
  if (log != nullptr) {
    if (mark == log->cluster()) return absl::OkStatus();
    return absl::FailedPreconditionError(
        absl::StrCat("it does not belong to the cluster ", Quote(log->cluster().name)));
  }
  if (!mark) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "it belongs to the cluster ", Quote(mark->name),
      ", and only a node of that may write it; to use it alone for good, run `fabtrack cluster "
      "detach`"));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Tracker>> Tracker::Open(TrackerOptions options) {
  auto tracker = absl::WrapUnique(new Tracker(std::move(options)));
  const TrackerOptions& given = tracker->options_;
  bool upgraded = false;
  ASSIGN_OR_RETURN(tracker->database_,
                   storage::Database::Open(given.database_path, given.create_database,
                                           [&](const std::string& line) {
                                             upgraded = true;
                                             given.upgrade_log(line);
                                           }));
  storage::Database& database = *tracker->database_;
  ASSIGN_OR_RETURN(auto connection, database.Connect(Access::kSyncedWrite));
  ASSIGN_OR_RETURN(const auto mark, storage::ReadClusterMark(*connection));
  if (const absl::Status refusal = CheckMayWrite(mark, given.log); !refusal.ok()) {
    tracker->read_only_ = At(given.database_path, refusal);
    if (given.create_database || given.log != nullptr) return tracker->read_only_;
  }
  ASSIGN_OR_RETURN(tracker->projector_, Projector::Start(database, given.on_change));
  if (upgraded) LogUntilDerived(tracker->projector_->progress(), given);
  ASSIGN_OR_RETURN(const Snapshot caught_up, tracker->Read(Progress::Read::kLongRunning));
  std::optional<WriterState> state;
  if (caught_up.failure.ok()) {
    ASSIGN_OR_RETURN(
        state, WriterState::Load(*caught_up.connection, *caught_up.catalog, caught_up.revision));
  }
  tracker->writer_ = std::make_unique<JournalWriter>(std::move(connection), database.write_lock(),
                                                     tracker->projector_->progress(), given.clock,
                                                     std::move(state), given.log);
  if (given.log != nullptr) {
    tracker->follower_ =
        std::make_unique<Follower>(*given.log, *tracker->writer_, tracker->projector_->progress());
  }
  return tracker;
}

absl::Status Tracker::Write(JournalWriter::Writer writer, std::optional<Epoch> epoch) {
  RETURN_IF_ERROR(read_only_);
  Recover();
  absl::Status status = writer_->Write(writer, epoch);
  if (!status.ok() && !health().ok()) options_.on_change();
  return status;
}

absl::StatusOr<StagedBytes> Tracker::Stage(const std::string& bytes) {
  const Epoch led = epoch();
  if (led == 0) return StagedBytes();  // A follower's Write() says what is wrong.
  return options_.log->Stage(led, bytes);
}

absl::Status Tracker::AwaitCurrent() {
  return follower_ == nullptr ? absl::OkStatus() : follower_->AwaitCurrent();
}

absl::StatusOr<bool> Tracker::CatchUp() {
  absl::StatusOr<bool> done = follower_->CatchUp();
  if (!done.ok() && !health().ok()) options_.on_change();
  return done;
}

absl::Status Tracker::Lead(Epoch epoch) {
  RETURN_IF_ERROR(AwaitCurrent());
  ASSIGN_OR_RETURN(const Snapshot caught_up, Read(Progress::Read::kLongRunning));
  RETURN_IF_ERROR(caught_up.failure);
  ASSIGN_OR_RETURN(WriterState state, WriterState::Load(*caught_up.connection, *caught_up.catalog,
                                                        caught_up.revision));
  return writer_->Lead(epoch, std::move(state), caught_up.revision);
}

void Tracker::Recover() {
  if (!absl::IsResourceExhausted(health())) return;
  {
    const std::lock_guard one_at_a_time(recovery_mutex_);
    if (!absl::IsResourceExhausted(health())) return;  // Another thread was first.
    if (!storage::CheckRoomToGrow(database_->path()).ok()) return;
    if (const absl::Status status = ResumeWrites(); !status.ok()) {
      spdlog::error("the disk has some room, but writes cannot resume: {}",
                    std::string(status.message()));
      return;
    }
  }
  spdlog::info("the disk has room again, and writes resume");
  options_.on_change();
}

absl::Status Tracker::ResumeWrites() {
  // This is asked first, because only then is the snapshot sure to have the journal's last record.
  const bool writer_failed = writer_->lacks_room();
  projector_->progress().RequestRetry();
  ASSIGN_OR_RETURN(const Snapshot caught_up, Read(Progress::Read::kLongRunning));
  RETURN_IF_ERROR(caught_up.failure);
  ASSIGN_OR_RETURN(WriterState state, WriterState::Load(*caught_up.connection, *caught_up.catalog,
                                                        caught_up.revision));
  if (writer_failed) return writer_->Resume(std::move(state));
  writer_->SupplyState(std::move(state));  // It has none if the disk was full at the start.
  return absl::OkStatus();
}

absl::StatusOr<Snapshot> Tracker::Read(Progress::Read read) {
  Progress& progress = projector_->progress();
  // Asked first, so that the snapshot has all of earlier epochs. Open() reads before it has a
  // writer.
  const Epoch led = writer_ == nullptr ? 0 : epoch();
  ASSIGN_OR_RETURN(std::unique_ptr<storage::Connection> connection, BorrowReader());
  ASSIGN_OR_RETURN(Progress::Position position, progress.Enter(read, [&]() -> absl::Status {
    RETURN_IF_ERROR(connection->Run("BEGIN"));
    return storage::Journal(*connection).LastRevision().status();  // A first read pins the view.
  }));
  const auto release = [this, &progress, read](storage::Connection* used) {
    ReturnReader(absl::WrapUnique(used));
    progress.Leave(read);
  };
  Snapshot snapshot = {.connection = {connection.release(), release},
                       .catalog = std::move(position.catalog),
                       .revision = position.projected,
                       .acked = position.acked,
                       .failure = position.failure,
                       .now = options_.clock(),
                       .epoch = led};
  if (snapshot.catalog == nullptr && read != Progress::Read::kLongRunning) return snapshot.failure;
  return snapshot;
}

absl::StatusOr<Revision> Tracker::Rebuild() {
  {
    // If the journal cannot be read whole, the histories are all that is left of its records.
    ASSIGN_OR_RETURN(const Snapshot before, Read(Progress::Read::kLongRunning));
    RETURN_IF_ERROR(storage::Journal(*before.connection).CheckFrom(1));
  }
  projector_->progress().RequestRebuild();
  ASSIGN_OR_RETURN(const Snapshot rebuilt, Read(Progress::Read::kLongRunning));
  if (storage::IsFailedSync(rebuilt.failure)) return health();
  RETURN_IF_ERROR(rebuilt.failure);
  ASSIGN_OR_RETURN(WriterState state,
                   WriterState::Load(*rebuilt.connection, *rebuilt.catalog, rebuilt.revision));
  writer_->SupplyState(std::move(state));
  options_.on_change();
  return rebuilt.revision;
}

absl::StatusOr<std::unique_ptr<storage::Connection>> Tracker::BorrowReader() {
  const std::lock_guard lock(readers_mutex_);
  if (idle_readers_.empty()) return database_->Connect(Access::kRead);
  std::unique_ptr<storage::Connection> connection = std::move(idle_readers_.back());
  idle_readers_.pop_back();
  return connection;
}

void Tracker::ReturnReader(std::unique_ptr<storage::Connection> connection) {
  connection->Rollback();
  const std::lock_guard lock(readers_mutex_);
  idle_readers_.push_back(std::move(connection));
}

}  // namespace fabtrack::server
