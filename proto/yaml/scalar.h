// The part of the YAML reader that turns one piece of text into the value of a field.

#ifndef FABTRACK_PROTO_YAML_SCALAR_H_
#define FABTRACK_PROTO_YAML_SCALAR_H_

#include <string>

#include "absl/status/status.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"

namespace fabtrack {

// Whether the field's values are written as text: all but messages, and also times and durations.
bool IsWrittenAsScalar(const google::protobuf::FieldDescriptor& field);

// Sets such a field, or adds to it if it is repeated. An error says what was expected.
absl::Status StoreScalar(const std::string& text, const google::protobuf::FieldDescriptor& field,
                         google::protobuf::Message& message);

// The message that `field` holds, or a new last one if it is repeated.
google::protobuf::Message& NextMessage(const google::protobuf::FieldDescriptor& field,
                                       google::protobuf::Message& message);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_YAML_SCALAR_H_
