// The handlers of IngestService, by which hosts send batches of events, sensor readings and WIP
// levels. A batch is acknowledged only once it is on disk. A bad item is refused alone, and the
// rest of its batch is stored.

#ifndef FABTRACK_SERVER_SERVICES_INGEST_H_
#define FABTRACK_SERVER_SERVICES_INGEST_H_

#include "fabtrack/v1/ingest.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status SendBatch(const Call& call, const v1::SendBatchRequest& request,
                       v1::SendBatchResponse& response);
absl::Status StreamBatches(const Call& call, const v1::StreamBatchesRequest& request,
                           v1::StreamBatchesResponse& response);
absl::Status GetSource(const Call& call, const v1::GetSourceRequest& request,
                       v1::GetSourceResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_INGEST_H_
