// The table of every RPC, with its handler and the roles that may call it. Both transports, gRPC
// and HTTP, serve the API from this table.

#ifndef FABTRACK_SERVER_RPC_METHODS_H_
#define FABTRACK_SERVER_RPC_METHODS_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"
#include "server/access/callers.h"
#include "server/services/call.h"

namespace fabtrack::server {

// A lane is a class of calls with its own threads and limits, so that a queue of reports never
// delays a write.
enum class Lane : uint8_t {
  kWrite,  // Batches, and other writes that need no more than a writer's turn.
  kRead,   // Queries. No RPC that stores what its caller asks for belongs here.
  kFeed,   // Watch streams, and the cluster's status, which must not wait for reports.
  kAdmin,  // Corrections, checks and backups, one at a time.
  kEdit,   // A planner's writes. They may read or plan first, so they must not hold up batches.
};

// Which node of a cluster answers a call. The lane does not tell: some queries store what they work
// out, and only the leader knows the progress of a job.
enum class Place : uint8_t {
  kLeader,  // Another node passes it on, unless it is a query that may be stale.
  kAny,     // The node that is called, once it has all that the cluster has acked.
  kLocal,   // The node that is called, even without a quorum. The call is about that node.
  kStatus,  // Like kLocal, but it needs no database, so a node answers even while it joins.
};

struct Method {
  using Message = google::protobuf::Message;

  const google::protobuf::MethodDescriptor* descriptor = nullptr;
  const Message* request_prototype = nullptr;
  const Message* response_prototype = nullptr;
  Lane lane = Lane::kRead;
  Place place = Place::kAny;
  Roles roles;  // Any one of them will do. An admin may call everything.

  // Exactly one of the two handlers is set. `answer` fills in the response to one request, and
  // `open_feed` starts a stream of responses.
  std::function<absl::Status(const Call&, const Message&, Message&)> answer;
  std::function<absl::StatusOr<std::unique_ptr<Feed>>(const Call&, const Message&)> open_feed;
};

const std::vector<Method>& Methods();

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_RPC_METHODS_H_
