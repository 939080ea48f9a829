// Makes any text fit to be a cell of an xlsx workbook, which is XML.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_WORKBOOK_TEXT_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_WORKBOOK_TEXT_H_

#include <string>

#include "absl/strings/string_view.h"

namespace fabtrack::cli {

// Writes each character that XML forbids or would change as the format's own escape, such as
// "_xFFFF_", which a spreadsheet reads back as that character. Text that only looks like an escape
// is escaped too. A byte that is not UTF-8 becomes U+FFFD, and text too long for a cell ends in
// "...".
std::string WorkbookText(absl::string_view text);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_WORKBOOK_TEXT_H_
