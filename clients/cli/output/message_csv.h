// Any message of the API as a line of CSV, with a column for each field.
//
// The fields of a submessage are "outer.inner". Times are RFC 3339, enums go by their short names,
// lists of plain values are joined by ";", and an absent value is empty. Lists of messages and the
// alternatives of a oneof are left out.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_MESSAGE_CSV_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_MESSAGE_CSV_H_

#include <ostream>
#include <string>

#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"

namespace fabtrack::cli {

void WriteCsvHeader(const google::protobuf::Descriptor& type, std::ostream& out);

// Writes `message` as one line, in the columns that WriteCsvHeader gives its type. Both leave out
// fields named `pm_program` or `load`, which belong in a YAML file.
void WriteCsvFields(const google::protobuf::Message& message, std::ostream& out);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_MESSAGE_CSV_H_
