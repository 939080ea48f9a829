#include "server/tracker/projector.h"

#include <spdlog/spdlog.h>

#include <utility>

#include "absl/memory/memory.h"
#include "core/base/status_macros.h"
#include "storage/history_codec.h"

namespace fabtrack::server {

absl::StatusOr<std::unique_ptr<Projector>> Projector::Start(storage::Database& database,
                                                            std::function<void()> on_round) {
  // What it writes can be derived again, so it need not wait for the disk.
  ASSIGN_OR_RETURN(auto connection, database.Connect(storage::Database::Access::kUnsyncedWrite));
  ASSIGN_OR_RETURN(const Revision acked, storage::Journal(*connection).LastRevision());
  return absl::WrapUnique(
      new Projector(database, std::move(connection), acked, std::move(on_round)));
}

Projector::Projector(storage::Database& database, std::unique_ptr<storage::Connection> connection,
                     Revision acked, std::function<void()> on_round)
    : connection_(std::move(connection)),
      projection_(storage::Journal(*connection_), *connection_, database.write_lock()),
      wal_(*connection_, database.write_lock()),
      progress_(Load(acked)),
      on_round_(std::move(on_round)),
      thread_([this] { Run(); }) {}

Projector::~Projector() {
  progress_.Stop();
  thread_.join();
}

Progress::Position Projector::Load(Revision acked) {
  absl::Status status = projection_.Load();
  if (status.ok()) return {acked, projection_.revision(), projection_.catalog()};
  if (!absl::IsDataLoss(status)) {
    status = storage::DamagedHistories("a table (" + std::string(status.message()) + ")");
  }
  spdlog::error("{}", std::string(status.message()));
  return {.acked = acked, .failure = status};
}

void Projector::Run() {
  while (const std::optional<Progress::Work> work = progress_.AwaitWork()) {
    absl::Status status = RunRound(*work);
    // Each try has already waited for the other program's lock.
    while (absl::IsUnavailable(status) && !progress_.stopping()) {
      spdlog::warn("the histories are held up: {}", std::string(status.message()));
      status = RunRound({.up_to = work->up_to, .rebuild = work->rebuild, .retry = true});
    }
    if (!status.ok())
      spdlog::error("the histories have stopped: {}", std::string(status.message()));
    progress_.EndRound(projection_.revision(), projection_.catalog(), status);
    on_round_();
  }
}

absl::Status Projector::RunRound(const Progress::Work& work) {
  if (work.rebuild) {
    RETURN_IF_ERROR(projection_.Reset());
  } else if (work.retry) {
    RETURN_IF_ERROR(projection_.Load());
  }
  RETURN_IF_ERROR(projection_.RunRound(work.up_to));
  if (!wal_.due()) return absl::OkStatus();
  progress_.AwaitReadersBriefly();
  return wal_.Fold();
}

}  // namespace fabtrack::server
