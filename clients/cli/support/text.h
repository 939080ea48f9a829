// Text on its way to a terminal.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_TEXT_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_TEXT_H_

#include <string>

#include "absl/strings/string_view.h"

namespace fabtrack::cli {

bool IsUtf8(absl::string_view text);

// `text` with an escape such as \x1b for each invalid byte, and for each character that would
// steer the terminal or reorder the line.
std::string Printable(absl::string_view text);

// The columns that printable text takes on a terminal: two for a Han character, none for an accent.
int DisplayWidth(absl::string_view text);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_TEXT_H_
