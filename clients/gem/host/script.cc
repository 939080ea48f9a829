#include "clients/gem/host/script.h"

#include <iterator>
#include <utility>

#include "absl/strings/str_cat.h"

namespace fabtrack::gem {

Script::Script(hsms::Link& link, hsms::Clock& clock, Options options)
    : link_(&link), options_(std::move(options)), timer_(clock.NewTimer()) {}

void Script::Insert(std::vector<Step> steps) {
  steps_.insert(steps_.begin(), std::make_move_iterator(steps.begin()),
                std::make_move_iterator(steps.end()));
}

void Script::Next() {
  has_ended_ = steps_.empty();
  if (has_ended_) return;
  const Step step = std::move(steps_.front());
  steps_.pop_front();
  step();
}

Script::Step Script::Continuation() {
  return [this, weak = std::weak_ptr<bool>(existence_)] {
    if (!weak.expired()) Next();
  };
}

void Script::Pause(Micros delay) {
  timer_->Set(delay, [this] { Next(); });
}

void Script::Ask(secs::Message request, hsms::Link::ReplyHandler handler) {
  link_->Request(std::move(request),
                 [weak = std::weak_ptr<bool>(existence_), then = std::move(handler)](Reply reply) {
                   if (!weak.expired()) then(std::move(reply));
                 });
}

void Script::AskBriefly(secs::Message request, hsms::Link::ReplyHandler handler) {
  // Whichever comes first, the reply or the end of the patience, takes the handler.
  const auto waiting = std::make_shared<hsms::Link::ReplyHandler>(std::move(handler));
  if (options_.patience) {
    timer_->Set(*options_.patience, [waiting, name = request.name()] {
      std::exchange(*waiting,
                    nullptr)(absl::DeadlineExceededError(absl::StrCat(name, " gets no answer")));
    });
  }
  Ask(std::move(request), [this, waiting](Reply reply) {
    if (*waiting) {
      timer_->Cancel();
      std::exchange(*waiting, nullptr)(std::move(reply));
    } else if (reply.ok()) {
      options_.answered_late();
    }
  });
}

void Script::Try(secs::Message request, std::function<void(const Reply&)> handler) {
  AskBriefly(std::move(request), [this, then = std::move(handler)](const Reply& reply) {
    if (then) then(reply);
    Next();
  });
}

void Script::Require(secs::Message request, std::function<void(int64_t code)> handler) {
  Ask(std::move(request), [this, then = std::move(handler)](const Reply& reply) {
    if (!reply.ok() && !absl::IsUnimplemented(reply.status()) &&
        !absl::IsInvalidArgument(reply.status())) {
      Fail(reply.status());
      return;
    }
    then(reply.ok() ? reply->item().AsInteger().value_or(-1) : -1);
    Next();
  });
}

}  // namespace fabtrack::gem
