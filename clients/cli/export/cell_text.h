// Writes users' text into the cells of an export so that it comes back exactly.
//
// Most text stands as it is. But a spreadsheet takes =A1 for a formula and 007 for a number, and
// readers of CSV drop padding and change line ends. Such text is put between apostrophes, with the
// backslash escapes of C and Python: '=A1', '007', 'two\nlines '.

#ifndef FABTRACK_CLIENTS_CLI_EXPORT_CELL_TEXT_H_
#define FABTRACK_CLIENTS_CLI_EXPORT_CELL_TEXT_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "google/protobuf/map.h"

namespace fabtrack::cli {

using Labels = google::protobuf::Map<std::string, std::string>;

// Empty text gives '', which tells it from an absent value.
std::string ProtectText(const std::string& text);

// The reverse. A cell that does not start with an apostrophe is its own text.
absl::StatusOr<std::string> UnprotectText(std::string_view cell);

// An event's labels are one cell, which holds a JSON object with its keys in order.
std::string LabelsToJson(const Labels& labels);
absl::Status LabelsFromJson(std::string_view cell, Labels& labels);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_EXPORT_CELL_TEXT_H_
