// Writes a message as JSON, with a line end after it.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_JSON_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_JSON_H_

#include <ostream>

#include "absl/status/status.h"
#include "google/protobuf/message.h"
#include "proto/support/json.h"

namespace fabtrack::cli {

absl::Status WriteJson(std::ostream& out, const google::protobuf::Message& message,
                       JsonLayout layout = JsonLayout::kIndented);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_JSON_H_
