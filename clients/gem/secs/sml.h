// Writes items and messages in SML, the notation of suppliers' manuals:
//
//   S5F1 W <L <B 0x82> <U4 7> <A "Leak">>

#ifndef FABTRACK_CLIENTS_GEM_SECS_SML_H_
#define FABTRACK_CLIENTS_GEM_SECS_SML_H_

#include <cstddef>
#include <string>

#include "clients/gem/secs/item.h"
#include "clients/gem/secs/message.h"

namespace fabtrack::secs {

inline constexpr size_t kMaxSmlBytes = size_t{64} << 10;

// The result is one line of printable ASCII, since other bytes of a text are escaped as in C. If it
// would be longer than `max_bytes`, it is cut there and "..." is added.
std::string ToSml(const Item& item, size_t max_bytes = kMaxSmlBytes);
std::string ToSml(const Message& message, size_t max_bytes = kMaxSmlBytes);

}  // namespace fabtrack::secs

#endif  // FABTRACK_CLIENTS_GEM_SECS_SML_H_
