// The events and alarms of a simulated tool that its host has yet to answer. While the link works
// they only wait for their turn. Once one could not be sent, they are the tool's spool.

#ifndef FABTRACK_CLIENTS_GEM_SIMULATOR_OUTBOX_H_
#define FABTRACK_CLIENTS_GEM_SIMULATOR_OUTBOX_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <set>

#include "absl/status/statusor.h"
#include "clients/gem/hsms/link.h"
#include "clients/gem/secs/message.h"
#include "clients/gem/simulator/tool_options.h"

namespace fabtrack::simulator {

class Outbox {
 public:
  explicit Outbox(const ToolOptions& options)
      : max_waiting_(options.max_waiting), max_spool_transmit_(options.max_spool_transmit) {}

  // `acknowledged` may be empty.
  void Add(secs::Message message, std::function<void()> acknowledged);

  // Between these two calls, messages go out on `link`.
  void Connect(hsms::Link& link) { link_ = &link; }
  void Disconnect();

  // These give the replies to S2F43 and S6F23. Call SendNext() once the latter has been sent.
  secs::Item ChooseSpooled(const secs::Item& streams);
  secs::Item ReleaseSpool(bool purges);

  // Sends what may be sent.
  void SendNext();

  bool is_connected() const { return link_ != nullptr; }
  size_t waiting_count() const { return waiting_.size(); }
  size_t lost_count() const { return lost_count_; }

 private:
  struct Entry {
    secs::Message message;
    std::function<void()> acknowledged;
  };

  bool IsSpooled(const secs::Message& message) const;
  void OnReply(const absl::StatusOr<secs::Message>& reply);
  void RemoveFirst();

  size_t max_waiting_;
  size_t max_spool_transmit_;
  hsms::Link* link_ = nullptr;
  // The functions that are spooled, by stream. An empty set stands for all.
  std::map<int64_t, std::set<int64_t>> spooled_functions_;
  std::deque<Entry> waiting_;
  bool is_first_sent_ = false;
  bool is_spooling_ = false;
  size_t released_count_ = 0;  // How many more the spool may send before the next S6F23.
  size_t lost_count_ = 0;
};

}  // namespace fabtrack::simulator

#endif  // FABTRACK_CLIENTS_GEM_SIMULATOR_OUTBOX_H_
