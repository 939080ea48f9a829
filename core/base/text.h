// Checks on text that comes from users, and safe ways to show it.

#ifndef FABTRACK_CORE_BASE_TEXT_H_
#define FABTRACK_CORE_BASE_TEXT_H_

#include <cstddef>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace fabtrack {

bool IsValidUtf8(absl::string_view text);

// Requires valid UTF-8 of at most `max_bytes` with no NUL. The message is worded to follow the name
// of a field.
absl::Status CheckText(absl::string_view text, size_t max_bytes);

// `text` in quotes for a message: shortened, and valid UTF-8 on one line whatever it held.
std::string Quote(absl::string_view text);

// `status` with "place: " before its message, unless it is OK.
absl::Status At(absl::string_view place, const absl::Status& status);

// For a message that starts with the path of a field: puts "parent." before it.
absl::Status Within(absl::string_view parent, const absl::Status& status);

// OK if the condition holds, or else INVALID_ARGUMENT with "field: remedy".
absl::Status Demand(bool holds, absl::string_view field, absl::string_view remedy);

// Refuses a list that has more than `limit` entries.
absl::Status CheckCount(absl::string_view field, size_t count, size_t limit);

}  // namespace fabtrack

#endif  // FABTRACK_CORE_BASE_TEXT_H_
