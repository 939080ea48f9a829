// The API's messages as JSON, the same from the command line and over HTTP. It is Protobuf's JSON
// mapping with the protos' own field names. Empty lists and zeros are written; absent optional
// fields are not.

#ifndef FABTRACK_PROTO_SUPPORT_JSON_H_
#define FABTRACK_PROTO_SUPPORT_JSON_H_

#include <string>

#include "absl/status/statusor.h"
#include "google/protobuf/message.h"

namespace fabtrack {

enum class JsonLayout { kIndented, kOneLine };

// INTERNAL if the message has no such form, as with a timestamp that is out of range.
absl::StatusOr<std::string> ToJson(const google::protobuf::Message& message, JsonLayout layout);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_JSON_H_
