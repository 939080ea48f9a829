// The part of the YAML reader (yaml_reader.h) that turns a scalar, one piece of text such as "1.5"
// or "7d", into the value of a Protobuf field. The field's type decides how the text is read.

#ifndef FABTRACK_PROTO_YAML_SCALAR_H_
#define FABTRACK_PROTO_YAML_SCALAR_H_

#include <string>

#include "absl/status/status.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"

namespace fabtrack {

// Whether each value of the field is written as a scalar. That is so for every type but messages,
// and also for the two messages Timestamp and Duration.
bool IsWrittenAsScalar(const google::protobuf::FieldDescriptor& field);

// Parses `text` and sets the field, or appends to it if it is repeated. IsWrittenAsScalar must be
// true of the field. Bad text is INVALID_ARGUMENT, with a message that says what was expected.
absl::Status StoreScalar(const std::string& text, const google::protobuf::FieldDescriptor& field,
                         google::protobuf::Message& message);

// Gives the submessage to fill in next: the one that `field` holds or, if the field is repeated, a
// newly appended one. `message` owns it.
google::protobuf::Message& NextMessage(const google::protobuf::FieldDescriptor& field,
                                       google::protobuf::Message& message);

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_YAML_SCALAR_H_
