// Reads a net from YAML, GreatSPN's PNPRO or PIPE's PNML, whichever its content is.

#ifndef FABTRACK_CLIENTS_CLI_NETS_NET_FILE_H_
#define FABTRACK_CLIENTS_CLI_NETS_NET_FILE_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "fabtrack/v1/net.pb.h"
#include "proto/yaml/reader.h"

namespace fabtrack::cli {

// No entity of an XML file is expanded, and nothing that it points to is read. What only concerns
// drawing is passed over; whatever else is not known is refused by name.
absl::StatusOr<YamlSource> ReadNet(absl::string_view bytes, const std::string& file_name,
                                   v1::Net& net);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_NETS_NET_FILE_H_
