// The headers of a call that only the nodes of a cluster act on. They are the same over gRPC and
// HTTP, and a single daemon ignores the first.

#ifndef FABTRACK_PROTO_SUPPORT_CLUSTER_HEADERS_H_
#define FABTRACK_PROTO_SUPPORT_CLUSTER_HEADERS_H_

namespace fabtrack {

// With the value "true", a query is answered from what the node has, even if it reaches no quorum.
// The answer may then lack writes that were acked.
inline constexpr const char* kStaleReadHeader = "fabtrack-stale-read";

// The name of the caller for whom a node passes a call on to the leader. Only a caller with the
// role `peer` may send it, and only over gRPC.
inline constexpr const char* kOnBehalfOfHeader = "fabtrack-caller-bin";

// Marks a call that a node has passed on, so that it is not passed on again.
inline constexpr const char* kForwardedHeader = "fabtrack-forwarded";

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_CLUSTER_HEADERS_H_
