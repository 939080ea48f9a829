#include "clients/gem/host/entry_queue.h"

#include <utility>

#include "clients/gem/hsms/tcp.h"
// Asio must follow the header above, which includes what it lacks.
#include <boost/asio/post.hpp>

namespace fabtrack::gem {
namespace {

constexpr char kMemoryKey[] = "memory";

}  // namespace

EntryQueue::EntryQueue(const SessionContext& context, std::string tool,
                       std::function<void(const Loss&)> dropped)
    : context_(context),
      tool_(std::move(tool)),
      dropped_(std::move(dropped)),
      stored_memory_(context.spool->Kept(tool_)[kMemoryKey]) {
  if (!memory_.ParseFromString(stored_memory_)) memory_.Clear();
}

void EntryQueue::Add(const v1::Batch& items, std::function<void()> stored, bool past_limit) {
  const size_t bytes = items.ByteSizeLong();
  const auto has_room = [&](const Waiting& last) {
    return last.past_limit == past_limit && std::ssize(last.stored) < kMaxGathered &&
           last.items.events_size() + last.items.readings_size() < kMaxGathered &&
           last.bytes + bytes <= kMaxGatheredBytes;
  };
  if (waiting_.size() < 2 || !has_room(waiting_.back())) waiting_.emplace_back();
  Waiting& entry = waiting_.back();
  entry.items.MergeFrom(items);
  entry.bytes += bytes;
  entry.memory = memory_.SerializeAsString();
  entry.past_limit = past_limit;
  if (stored) entry.stored.push_back(std::move(stored));
  if (waiting_.size() == 1) {
    SendFirst();
  } else if (waiting_.size() > kMaxWaitingEntries) {
    DropFrom(1, absl::ResourceExhaustedError("the tool sends faster than the spool can store"));
  }
}

void EntryQueue::Keep(const std::string& key, std::function<std::string()> value) {
  unkept_[key] = std::move(value);
  Add({}, nullptr);
}

void EntryQueue::SendFirst() {
  Waiting& first = waiting_.front();
  SpoolEntry entry{.tool = tool_, .items = std::move(first.items), .past_limit = first.past_limit};
  entry.keep[kMemoryKey] = first.memory;
  first.keeps.swap(unkept_);
  for (const auto& [key, value] : first.keeps) entry.keep[key] = value();
  const std::weak_ptr<EntryQueue*> weak = self_;
  context_.spool->Append(std::move(entry), [io = context_.io, weak](const absl::Status& status) {
    boost::asio::post(*io, [weak, status] {
      if (const std::shared_ptr<EntryQueue*> self = weak.lock()) (*self)->Finish(status);
    });
  });
}

void EntryQueue::Finish(const absl::Status& status) {
  if (!status.ok()) {
    DropFrom(0, status);
    return;
  }
  Waiting first = std::move(waiting_.front());
  waiting_.pop_front();
  stored_memory_ = std::move(first.memory);
  if (!waiting_.empty()) SendFirst();
  for (const std::function<void()>& stored : first.stored) stored();
}

void EntryQueue::DropFrom(size_t index, const absl::Status& why) {
  Loss loss{.why = why};
  for (; waiting_.size() > index; waiting_.pop_back()) {
    unkept_.merge(waiting_.back().keeps);
    loss.message_count += waiting_.back().stored.size();
    loss.has_past_limit = loss.has_past_limit || waiting_.back().past_limit;
  }
  memory_.ParseFromString(waiting_.empty() ? stored_memory_ : waiting_.back().memory);
  dropped_(loss);
}

}  // namespace fabtrack::gem
