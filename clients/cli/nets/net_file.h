// Reads the stochastic Petri net that `fabtrack net` studies. The file may be fabtrack's own YAML,
// or the XML of one of two net editors: GreatSPN's PNPRO or PIPE's PNML. The content tells which.

#ifndef FABTRACK_CLIENTS_CLI_NETS_NET_FILE_H_
#define FABTRACK_CLIENTS_CLI_NETS_NET_FILE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "fabtrack/v1/net.pb.h"
#include "proto/yaml/reader.h"

namespace fabtrack::cli {

// Replaces `net` with the net in `bytes`. `file_name` is only for messages. The result maps the
// net's fields to lines of the file, in all three formats, so that later errors can name a line.
//
// An XML file that declares entities is refused, and nothing that a file points to is read. What
// only concerns drawing is passed over. Any other feature that is not supported is refused by name.
// `warnings`, unless it is null, is set to the places where the file's own tool may differ.
absl::StatusOr<YamlSource> ReadNet(absl::string_view bytes, const std::string& file_name,
                                   v1::Net& net, std::vector<std::string>* warnings = nullptr);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_NETS_NET_FILE_H_
