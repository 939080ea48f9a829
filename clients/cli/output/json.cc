#include "clients/cli/output/json.h"

#include <string>

#include "google/protobuf/util/json_util.h"

namespace fabtrack::cli {

absl::Status WriteJson(std::ostream& out, const google::protobuf::Message& message,
                       JsonLayout layout) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  options.add_whitespace = layout == JsonLayout::kIndented;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (!status.ok()) return absl::InternalError("cannot write JSON: " + status.ToString());
  out << json << (json.ends_with('\n') ? "" : "\n");
  return absl::OkStatus();
}

}  // namespace fabtrack::cli
