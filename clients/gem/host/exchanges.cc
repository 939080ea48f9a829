#include "clients/gem/host/exchanges.h"

#include <utility>

namespace fabtrack::gem {

secs::Message Primary(int stream, int function, std::optional<secs::Item> body) {
  return {.stream = stream, .function = function, .wants_reply = true, .body = std::move(body)};
}

absl::Status CheckCommunication(const Reply& reply) {
  if (!reply.ok()) return reply.status();
  if (reply->item()[0].AsInteger() == 0) return absl::OkStatus();
  return absl::UnavailableError(
      "the tool denies S1F13; check that host communication is enabled on it");
}

void AnswerRoutinely(hsms::Link& link, const secs::Message& message,
                     const hsms::Transaction& transaction) {
  using secs::Item;
  if (message.Is(1, 1)) {
    link.Reply(transaction, Item::List());
  } else if (message.Is(1, 13)) {
    link.Reply(transaction, Item::List({Item::Binary(0), Item::List()}));
  } else if (message.Is(6, 1) || message.Is(6, 5) || message.Is(10, 1)) {
    link.Reply(transaction, Item::Binary(0));
  } else if (message.stream != 9) {
    link.Abort(transaction);
  }
}

void ListAlarms(const std::function<void(secs::Message, hsms::Link::ReplyHandler)>& ask,
                secs::Format id_format, const hsms::Link::ReplyHandler& done) {
  const auto try_list = [ask, done](Reply reply) {
    if (reply.ok() ? !reply->item().empty() : absl::IsUnimplemented(reply.status())) {
      done(std::move(reply));
    } else {
      ask(Primary(5, 5, secs::Item::List()), done);
    }
  };
  ask(Primary(5, 5, secs::Item::Integers(AlarmIdFormat(id_format), {})), try_list);
}

secs::Format AlarmIdFormat(secs::Format id_format) {
  return id_format == secs::Format::kAscii ? secs::Format::kU4 : id_format;
}

}  // namespace fabtrack::gem
