#include "clients/gem/hsms/open_requests.h"

#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "clients/gem/hsms/link_options.h"
#include "clients/gem/hsms/timer_words.h"

namespace fabtrack::hsms {
namespace {

std::string MessageName(const Header& header) {
  return secs::Message{.stream = header.stream(), .function = header.function()}.name();
}

absl::StatusOr<secs::Message> ReadReply(const Header& request, const Frame& reply) {
  const bool is_abort = reply.header.function() == 0;
  if (!is_abort && reply.header.stream() == request.stream() &&
      reply.header.function() == request.function() + 1) {
    return DecodeMessage(reply);
  }
  const std::string got = absl::StrCat(MessageName(request), " got ", MessageName(reply.header));
  return is_abort ? absl::AbortedError(absl::StrCat(got, kOffLineHint))
                  : absl::InvalidArgumentError(absl::StrCat(got, ", which is not its reply"));
}

// Gives nothing for the functions of stream 9 that are not about a message of ours. S9F9 is one:
// it holds a header of the peer's own.
std::optional<absl::Status> ReadStream9(const Header& request, int function) {
  const std::string got = absl::StrCat(MessageName(request), " got S9F", function, ": ");
  switch (function) {
    case 1:
      return absl::FailedPreconditionError(
          absl::StrCat(got, "the tool's device ID is not ", request.device_id()));
    case 3:
      return absl::UnimplementedError(absl::StrCat(got, "the tool does not know the stream"));
    case 5:
      return absl::UnimplementedError(absl::StrCat(got, "the tool does not know the function"));
    case 7:
      return absl::InvalidArgumentError(absl::StrCat(got, "the tool does not accept its data"));
    case 11:
      return absl::InvalidArgumentError(absl::StrCat(got, "it is too long for the tool"));
    default:
      return std::nullopt;
  }
}

}  // namespace

void OpenRequests::Add(const Header& request, Link::ReplyHandler handler) {
  std::unique_ptr<Timer> timer = clock_->NewTimer();
  timer->Set(t3_, [this, request] {
    ++timeout_count_;
    Finish(request.system_bytes,
           absl::DeadlineExceededError(absl::StrCat(
               MessageName(request), " got no reply within ", TimerWords("T3", t3_),
               "; if nothing gets one, check that the device ID is ", request.device_id())));
  });
  requests_[request.system_bytes] = {request, std::move(handler), std::move(timer)};
}

bool OpenRequests::TakeReply(const Frame& reply) {
  const Header* request = Find(reply.header.system_bytes);
  if (request == nullptr) return false;
  Finish(request->system_bytes, ReadReply(*request, reply));
  return true;
}

bool OpenRequests::TakeReject(const Header& reject) {
  const Header* request = Find(reject.system_bytes);
  if (request == nullptr) return false;
  Finish(request->system_bytes,
         absl::FailedPreconditionError(
             absl::StrCat(MessageName(*request), " was rejected with reason ", int{reject.byte3})));
  return true;
}

bool OpenRequests::TakeError(const secs::Message& message) {
  if (message.stream != 9) return false;
  const std::optional<Header> named = DecodeHeader(message.item().data());
  const Header* request = named ? Find(named->system_bytes) : nullptr;
  if (request == nullptr || request->stream() != named->stream() ||
      request->function() != named->function()) {
    return false;
  }
  const std::optional<absl::Status> error = ReadStream9(*request, message.function);
  if (!error) return false;
  Finish(request->system_bytes, *error);
  return true;
}

const Header* OpenRequests::Find(uint32_t system_bytes) const {
  const auto found = requests_.find(system_bytes);
  return found == requests_.end() ? nullptr : &found->second.header;
}

void OpenRequests::Finish(uint32_t system_bytes, absl::StatusOr<secs::Message> result) {
  const Link::ReplyHandler handler = std::move(requests_.at(system_bytes).handler);
  requests_.erase(system_bytes);
  if (handler) handler(std::move(result));
}

}  // namespace fabtrack::hsms
