#include "server/services/admin.h"

#include <spdlog/spdlog.h>

#include "core/base/status_macros.h"
#include "storage/verify.h"

namespace fabtrack::server {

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

}  // namespace fabtrack::server
