// Writes a message as the YAML that yaml_reader.h reads back.

#ifndef FABTRACK_PROTO_YAML_WRITER_H_
#define FABTRACK_PROTO_YAML_WRITER_H_

#include <string>

#include "google/protobuf/message.h"

namespace fabtrack {

// Fields at their defaults are left out.
std::string WriteYaml(const google::protobuf::Message& message);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_YAML_WRITER_H_
