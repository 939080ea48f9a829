// Checks on text that comes from users, and helpers for error messages that name the field at
// fault, as in "health.window: give 1 to 1000 readings".

#ifndef FABTRACK_CORE_BASE_TEXT_H_
#define FABTRACK_CORE_BASE_TEXT_H_

#include <cstddef>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace fabtrack {

bool IsValidUtf8(absl::string_view text);

// Returns INVALID_ARGUMENT unless `text` is valid UTF-8 of at most `max_bytes` with no NUL. The
// message, such as "has 300 bytes; the limit is 200", is worded to follow the name of a field.
absl::Status CheckText(absl::string_view text, size_t max_bytes);

// Returns `text` in double quotes, safe to put into a message. It is cut after 200 bytes and
// escaped, so the result is valid UTF-8 on one line whatever `text` held.
std::string Quote(absl::string_view text);

// Returns `status` with "place: " before its message. An OK status is returned unchanged.
absl::Status At(absl::string_view place, const absl::Status& status);

// Extends the field path with which the message of `status` starts: within "health", the message
// "window: ..." becomes "health.window: ...". An OK status is returned unchanged.
absl::Status Within(absl::string_view parent, const absl::Status& status);

// Returns OK if `holds` is true, or else INVALID_ARGUMENT with the message "field: remedy".
absl::Status Demand(bool holds, absl::string_view field, absl::string_view remedy);

// Returns INVALID_ARGUMENT if the list named `field` has more than `limit` entries.
absl::Status CheckCount(absl::string_view field, size_t count, size_t limit);

}  // namespace fabtrack

#endif  // FABTRACK_CORE_BASE_TEXT_H_
