#include "clients/gem/simulator/outbox.h"

#include <limits>
#include <utility>
#include <vector>

#include "absl/status/status.h"

namespace fabtrack::simulator {
namespace {

// The codes of S6F24.
constexpr uint8_t kSpoolReleased = 0;
constexpr uint8_t kSpoolBusy = 1;
constexpr uint8_t kSpoolEmpty = 2;

// The code of S2F44 for a stream that may not be spooled.
constexpr uint8_t kStreamNotAllowed = 1;

}  // namespace

void Outbox::Add(secs::Message message, std::function<void()> acknowledged) {
  const bool needs_spool = is_spooling_ || !is_connected();
  if (waiting_.size() >= max_waiting_ || (needs_spool && !IsSpooled(message))) {
    ++lost_count_;
    return;
  }
  is_spooling_ = needs_spool;
  waiting_.push_back({std::move(message), std::move(acknowledged)});
  SendNext();
}

void Outbox::Disconnect() {
  link_ = nullptr;
  is_first_sent_ = false;
  released_count_ = 0;
  if (is_spooling_) return;
  lost_count_ +=
      std::erase_if(waiting_, [this](const Entry& entry) { return !IsSpooled(entry.message); });
  is_spooling_ = !waiting_.empty();
}

secs::Item Outbox::ChooseSpooled(const secs::Item& streams) {
  std::map<int64_t, std::set<int64_t>> chosen;
  std::vector<secs::Item> refused;
  for (const secs::Item& entry : streams.children()) {
    const int64_t stream = entry[0].AsInteger().value_or(0);
    if (stream <= 1) {
      refused.push_back(
          secs::Item::List({entry[0], secs::Item::Binary(kStreamNotAllowed), entry[1]}));
    }
    std::set<int64_t>& functions = chosen[stream];
    for (const secs::Item& function : entry[1].children()) {
      functions.insert(function.AsInteger().value_or(0));
    }
  }
  if (refused.empty()) spooled_functions_ = std::move(chosen);
  const secs::Item code = secs::Item::Binary(refused.empty() ? 0 : 1);
  return secs::Item::List({code, secs::Item::List(std::move(refused))});
}

secs::Item Outbox::ReleaseSpool(bool purges) {
  if (!is_spooling_) return secs::Item::Binary(kSpoolEmpty);
  if (released_count_ > 0) return secs::Item::Binary(kSpoolBusy);
  if (purges) {
    lost_count_ += waiting_.size();
    waiting_.clear();
    is_spooling_ = false;
  } else {
    released_count_ =
        max_spool_transmit_ > 0 ? max_spool_transmit_ : std::numeric_limits<size_t>::max();
  }
  return secs::Item::Binary(kSpoolReleased);
}

void Outbox::SendNext() {
  while (is_connected() && link_->is_selected() && !is_first_sent_ && !waiting_.empty() &&
         (!is_spooling_ || released_count_ > 0)) {
    const secs::Message& message = waiting_.front().message;
    if (message.wants_reply) {
      is_first_sent_ = true;
      link_->Request(message,
                     [this](const absl::StatusOr<secs::Message>& reply) { OnReply(reply); });
    } else {
      link_->Send(message);
      RemoveFirst();
    }
  }
}

bool Outbox::IsSpooled(const secs::Message& message) const {
  const auto found = spooled_functions_.find(message.stream);
  return found != spooled_functions_.end() &&
         (found->second.empty() || found->second.contains(message.function));
}

void Outbox::OnReply(const absl::StatusOr<secs::Message>& reply) {
  if (absl::IsDeadlineExceeded(reply.status())) return link_->Disconnect(reply.status());
  const bool is_accepted = reply.ok() && reply->item().AsInteger() == 0;
  if (!is_accepted) ++lost_count_;
  const std::function<void()> acknowledged = std::move(waiting_.front().acknowledged);
  RemoveFirst();
  SendNext();
  if (is_accepted && acknowledged) acknowledged();
}

void Outbox::RemoveFirst() {
  waiting_.pop_front();
  is_first_sent_ = false;
  if (is_spooling_) --released_count_;
  if (waiting_.empty()) {
    is_spooling_ = false;
    released_count_ = 0;
  }
}

}  // namespace fabtrack::simulator
