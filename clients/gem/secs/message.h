// A SECS-II message, such as S6F11: stream 6, function 11. An odd function is a primary, which
// opens a transaction. Its reply has the next function, or function 0 to abort.

#ifndef FABTRACK_CLIENTS_GEM_SECS_MESSAGE_H_
#define FABTRACK_CLIENTS_GEM_SECS_MESSAGE_H_

#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "clients/gem/secs/item.h"

namespace fabtrack::secs {

struct Message {
  int stream = 0;            // From 0 to 127.
  int function = 0;          // From 0 to 255.
  bool wants_reply = false;  // The W bit.
  std::optional<Item> body;

  bool Is(int other_stream, int other_function) const {
    return stream == other_stream && function == other_function;
  }
  bool is_primary() const { return function % 2 == 1; }

  // Such as "S6F11".
  std::string name() const { return absl::StrCat("S", stream, "F", function); }

  // The body, or an empty list if there is none.
  const Item& item() const {
    static const Item kNone;
    return body ? *body : kNone;
  }

  bool operator==(const Message&) const = default;
};

}  // namespace fabtrack::secs

#endif  // FABTRACK_CLIENTS_GEM_SECS_MESSAGE_H_
