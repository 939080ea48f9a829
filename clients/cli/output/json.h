// The API's messages in Protobuf's JSON mapping, with the protos' own field names. Empty lists and
// zeros are written; absent optional fields are not.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_JSON_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_JSON_H_

#include <ostream>

#include "absl/status/status.h"
#include "google/protobuf/message.h"

namespace fabtrack::cli {

enum class JsonLayout { kIndented, kOneLine };

absl::Status WriteJson(std::ostream& out, const google::protobuf::Message& message,
                       JsonLayout layout = JsonLayout::kIndented);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_JSON_H_
