// The handlers of CorrectionService that rename, merge, remove and retire entities.

#ifndef FABTRACK_SERVER_SERVICES_ENTITIES_H_
#define FABTRACK_SERVER_SERVICES_ENTITIES_H_

#include "fabtrack/v1/correction.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status RenameEntity(const Call& call, const v1::RenameEntityRequest& request,
                          v1::RenameEntityResponse& response);
absl::Status MergeEntity(const Call& call, const v1::MergeEntityRequest& request,
                         v1::MergeEntityResponse& response);
absl::Status RemoveEntity(const Call& call, const v1::RemoveEntityRequest& request,
                          v1::RemoveEntityResponse& response);
absl::Status RetireEntity(const Call& call, const v1::RetireEntityRequest& request,
                          v1::RetireEntityResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_ENTITIES_H_
