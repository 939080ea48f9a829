// The parts of GEM that the host and `discover` both speak.

#ifndef FABTRACK_CLIENTS_GEM_HOST_EXCHANGES_H_
#define FABTRACK_CLIENTS_GEM_HOST_EXCHANGES_H_

#include <functional>
#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "clients/gem/hsms/link.h"
#include "clients/gem/secs/message.h"

namespace fabtrack::gem {

using Reply = absl::StatusOr<secs::Message>;

// A primary that wants a reply.
secs::Message Primary(int stream, int function, std::optional<secs::Item> body);

// Whether the reply to S1F13 establishes communication.
absl::Status CheckCommunication(const Reply& reply);

// Answers S1F1, S1F13, S6F1, S6F5 and S10F1, and aborts any other primary.
void AnswerRoutinely(hsms::Link& link, const secs::Message& message,
                     const hsms::Transaction& transaction);

// Asks for all alarms through `ask`. Tools disagree on whether S5F5 holds an array or a list, so it
// tries both. `id_format` is the type of the array, unless it is text.
void ListAlarms(const std::function<void(secs::Message, hsms::Link::ReplyHandler)>& ask,
                secs::Format id_format, const hsms::Link::ReplyHandler& done);

// An alarm's ID is always an integer.
secs::Format AlarmIdFormat(secs::Format id_format);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_EXCHANGES_H_
