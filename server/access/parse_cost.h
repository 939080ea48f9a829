// Estimates how much memory a Protobuf request will take, before it is parsed.
//
// A limit on a request's size is not enough: two bytes on the wire can be an empty submessage,
// which takes over a hundred once it is parsed.

#ifndef FABTRACK_SERVER_ACCESS_PARSE_COST_H_
#define FABTRACK_SERVER_ACCESS_PARSE_COST_H_

#include <cstddef>

#include "absl/status/statusor.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/io/zero_copy_stream.h"

namespace fabtrack::server {

// The most bytes that parsing one request may take. A batch at every limit on its events and labels
// comes to about 80 MiB.
inline constexpr size_t kMaxParseCost = size_t{96} << 20;

// Returns about how many bytes parsing `wire` as a `type` would take, apart from the contents of
// its strings. It builds no message. Returns INVALID_ARGUMENT if the estimate passes kMaxParseCost
// or `wire` is malformed.
absl::StatusOr<size_t> EstimateParseCost(const google::protobuf::Descriptor& type,
                                         google::protobuf::io::ZeroCopyInputStream& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_ACCESS_PARSE_COST_H_
