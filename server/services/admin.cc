#include "server/services/admin.h"

#include <spdlog/spdlog.h>

#include "core/base/status_macros.h"
#include "server/tracker/backup_keeper.h"
#include "storage/backup.h"
#include "storage/verify.h"

namespace fabtrack::server {
namespace {

class BackupFeed : public Feed {
 public:
  BackupFeed(storage::BackupCopy copy, Revision revision)
      : copy_(std::move(copy)), revision_(revision) {}

  absl::StatusOr<Step> Next(google::protobuf::Message& response) override {
    constexpr size_t kPieceBytes = size_t{1} << 20;
    auto& piece = dynamic_cast<v1::BackupResponse&>(response);
    ASSIGN_OR_RETURN(*piece.mutable_data(), copy_.Read(kPieceBytes));
    piece.set_total_bytes(copy_.size());
    piece.set_revision(revision_);
    return piece.data().empty() ? Step::kEnd : Step::kSend;
  }

 private:
  storage::BackupCopy copy_;
  Revision revision_;
};

}  // namespace

absl::Status Verify(const Call& call, const v1::VerifyRequest& /*request*/,
                    v1::VerifyResponse& response) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kLongRunning));
  // If the projector has stopped, all that it has not reached is a difference too.
  const Revision revision = snapshot.failure.ok() ? snapshot.revision : snapshot.acked;
  ASSIGN_OR_RETURN(const storage::Verdict verdict,
                   storage::Verify(*snapshot.connection, revision, call.cancelled));
  response.set_revision(revision);
  response.set_difference_count(verdict.difference_count);
  response.mutable_differences()->Add(verdict.differences.begin(), verdict.differences.end());
  spdlog::info("verified revision {}: {} differences", revision, verdict.difference_count);
  return absl::OkStatus();
}

absl::Status Rebuild(const Call& call, const v1::RebuildRequest& /*request*/,
                     v1::RebuildResponse& response) {
  spdlog::info("rebuilding the histories");
  ASSIGN_OR_RETURN(const Revision revision, call.tracker->Rebuild());
  spdlog::info("rebuilt the histories up to revision {}", revision);
  response.set_revision(revision);
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Feed>> Backup(const Call& call,
                                             const v1::BackupRequest& /*request*/) {
  ASSIGN_OR_RETURN(Snapshot snapshot, call.tracker->Read(Progress::Read::kLongRunning));
  ASSIGN_OR_RETURN(const Revision revision, storage::Journal(*snapshot.connection).LastRevision());
  ASSIGN_OR_RETURN(auto copy,
                   storage::BackupCopy::Make(BackupSourceOf(std::move(snapshot)), call.cancelled));
  spdlog::info("sending a backup of revision {}, {} bytes", revision, copy.size());
  return std::make_unique<BackupFeed>(std::move(copy), revision);
}

}  // namespace fabtrack::server
