// Reads a tool's texts, IDs and enumerations as valid UTF-8, whatever bytes it sends.

#ifndef FABTRACK_CLIENTS_GEM_HOST_TOOL_TEXT_H_
#define FABTRACK_CLIENTS_GEM_HOST_TOOL_TEXT_H_

#include <optional>
#include <string>

#include "clients/gem/secs/item.h"

namespace fabtrack::gem {

// Returns the item's text on one line and without padding, or an empty string if it is no text. A
// byte that is not valid in `encoding` becomes U+FFFD. Only the first 480 bytes are read, so that
// the result is never too long for an event's reason.
std::string TextOf(const secs::Item& item, const std::string& encoding);

// Like secs::Item::AsKey, but in UTF-8, and a floating-point number is spelled too.
std::optional<std::string> KeyOf(const secs::Item& item, const std::string& encoding);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_TOOL_TEXT_H_
