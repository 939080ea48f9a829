// Takes the snapshot for a query that may be about the past of the journal. Such a snapshot has the
// catalog, the revision and the "now" of that point, and gives the histories of that point through
// HistoriesOf().

#ifndef FABTRACK_SERVER_SERVICES_AS_OF_H_
#define FABTRACK_SERVER_SERVICES_AS_OF_H_

#include <string>

#include "absl/status/statusor.h"
#include "fabtrack/v1/common.pb.h"
#include "server/services/call.h"
#include "server/wire/common.h"

namespace fabtrack::server {

// `entities` are those that the query names; empty if it may be about any. The catalog may be wrong
// about whether the entities of other tools existed.
absl::StatusOr<Snapshot> ReadPastSnapshot(const Call& call, const v1::AsOf& as_of,
                                          const Repeated<std::string>& entities);

// Returns a snapshot of the present, unless `request` has an `as_of`.
template <typename Request>
absl::StatusOr<Snapshot> ReadSnapshot(const Call& call, const Request& request,
                                      const Repeated<std::string>& entities) {
  return request.has_as_of() ? ReadPastSnapshot(call, request.as_of(), entities)
                             : call.tracker->Read();
}

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_AS_OF_H_
