#include "clients/cli/output/json.h"

#include <string>

#include "core/base/status_macros.h"

namespace fabtrack::cli {

absl::Status WriteJson(std::ostream& out, const google::protobuf::Message& message,
                       JsonLayout layout) {
  ASSIGN_OR_RETURN(const std::string json, ToJson(message, layout));
  out << json << (json.ends_with('\n') ? "" : "\n");
  return absl::OkStatus();
}

}  // namespace fabtrack::cli
