// Writes a command's result in the format that the user chose with --format.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_EMIT_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_EMIT_H_

#include "absl/functional/function_ref.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/message_csv.h"
#include "clients/cli/support/context.h"

namespace fabtrack::cli {

// Writes one result to `context.out()`. For JSON it writes the message `whole`. For CSV it writes a
// header and a line for each of `rows`, a container of protobuf messages. For a table it calls
// `write_table`.
template <class Rows>
absl::Status Emit(const Context& context, const google::protobuf::Message& whole, const Rows& rows,
                  absl::FunctionRef<void()> write_table) {
  if (context.format() == Format::kJson) return WriteJson(context.out(), whole);
  if (context.format() == Format::kTable) {
    write_table();
    return absl::OkStatus();
  }
  WriteCsvHeader(*Rows::value_type::descriptor(), context.out());
  for (const auto& row : rows) WriteCsvFields(row, context.out());
  return absl::OkStatus();
}

// Writes each string of `notes` as a warning.
template <class Notes>
void WarnOf(const Notes& notes, const Context& context) {
  for (const std::string& note : notes) context.Warn(note);
}

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_EMIT_H_
