// Hands one tool's events to the spool, together with the memory that they leave behind.
//
// Only one entry is with the spool at a time, and whatever comes meanwhile gathers for the next. If
// an entry is refused, all after it are dropped and the memory goes back. So the spool never holds
// the effect of a message without every message before it.

#ifndef FABTRACK_CLIENTS_GEM_HOST_ENTRY_QUEUE_H_
#define FABTRACK_CLIENTS_GEM_HOST_ENTRY_QUEUE_H_

#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "clients/gem/host/kept.pb.h"
#include "clients/gem/host/session.h"
#include "clients/gem/spool/spool.h"
#include "fabtrack/v1/ingest.pb.h"

namespace fabtrack::gem {

// An entry gathers up to so many items, messages or bytes, and so many entries may wait.
inline constexpr int kMaxGathered = 1'000;
inline constexpr size_t kMaxGatheredBytes = size_t{512} << 10;
inline constexpr size_t kMaxWaitingEntries = 64;

class EntryQueue {
 public:
  struct Loss {
    absl::Status why;
    size_t message_count = 0;     // How many of the dropped additions had a `stored`.
    bool has_past_limit = false;  // Whether one of them had `past_limit`.
  };

  // `dropped` is called after the memory has gone back, and may be called from within Add.
  EntryQueue(const SessionContext& context, std::string tool,
             std::function<void(const Loss&)> dropped);
  EntryQueue(const EntryQueue&) = delete;
  EntryQueue& operator=(const EntryQueue&) = delete;

  // It starts as the spool has kept it. A change is stored with the next Add.
  kept::Memory& memory() { return memory_; }

  // Calls `stored`, unless it is empty, once `items` are synced.
  void Add(const v1::Batch& items, std::function<void()> stored, bool past_limit = false);

  // Has the spool keep what `value` gives under `key`. It is called when an entry leaves, so many
  // changes in a row cost one write. If that fails, it goes with the next entry.
  void Keep(const std::string& key, std::function<std::string()> value);

 private:
  using KeptSources = std::map<std::string, std::function<std::string()>>;

  struct Waiting {
    v1::Batch items;
    size_t bytes = 0;
    KeptSources keeps;
    std::string memory;
    std::vector<std::function<void()>> stored;
    bool past_limit = false;
  };

  void SendFirst();
  void Finish(const absl::Status& status);
  void DropFrom(size_t index, const absl::Status& why);

  SessionContext context_;
  std::string tool_;
  std::function<void(const Loss&)> dropped_;
  kept::Memory memory_;
  std::string stored_memory_;
  KeptSources unkept_;
  std::deque<Waiting> waiting_;  // The first is with the spool.
  // The spool's answers hold this weakly, since they may come after the queue is gone.
  std::shared_ptr<EntryQueue*> self_ = std::make_shared<EntryQueue*>(this);
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_ENTRY_QUEUE_H_
