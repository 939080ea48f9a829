// Two bytes on the wire can be an empty submessage, which takes over a hundred once it is parsed.
// So a limit on a request's size does not bound its memory; this does.

#ifndef FABTRACK_SERVER_ACCESS_PARSE_COST_H_
#define FABTRACK_SERVER_ACCESS_PARSE_COST_H_

#include <cstddef>

#include "absl/status/statusor.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/io/zero_copy_stream.h"

namespace fabtrack::server {

// A batch at every limit on its events and labels comes to about 80 MiB.
inline constexpr size_t kMaxParseCost = size_t{96} << 20;

// Estimates the bytes that parsing would take beyond the text itself, and allocates none. It stops
// with INVALID_ARGUMENT at kMaxParseCost, or where `wire` is not a message.
absl::StatusOr<size_t> EstimateParseCost(const google::protobuf::Descriptor& type,
                                         google::protobuf::io::ZeroCopyInputStream& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_ACCESS_PARSE_COST_H_
