// The handlers of AdminService, which checks the histories against the journal, derives them anew,
// and streams a backup of the database.

#ifndef FABTRACK_SERVER_SERVICES_ADMIN_H_
#define FABTRACK_SERVER_SERVICES_ADMIN_H_

#include "fabtrack/v1/admin.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status Verify(const Call& call, const v1::VerifyRequest& request,
                    v1::VerifyResponse& response);
absl::Status Rebuild(const Call& call, const v1::RebuildRequest& request,
                     v1::RebuildResponse& response);
absl::StatusOr<std::unique_ptr<Feed>> Backup(const Call& call, const v1::BackupRequest& request);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_ADMIN_H_
