// Writes a message of the API as YAML, in the form that yaml_reader.h reads, so that a person can
// edit the file and hand it back.

#ifndef FABTRACK_PROTO_YAML_WRITER_H_
#define FABTRACK_PROTO_YAML_WRITER_H_

#include <string>

#include "google/protobuf/message.h"

namespace fabtrack {

// Fields that are not set are left out, which includes plain fields at their defaults. The only
// numbers that it handles are int32, int64 and double, as the API has no others.
std::string WriteYaml(const google::protobuf::Message& message);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_YAML_WRITER_H_
