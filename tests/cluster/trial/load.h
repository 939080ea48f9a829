// The callers of a trial, each a thread that goes on through any fault and notes what it is told:
//
//  - a host for each node, which knows only that node;
//  - two hosts that know all nodes and fail over by the client library, one of them on a stream;
//  - a host of large batches;
//  - an echo, which resends the first hosts' batches through any node, acked or still in flight;
//  - a planner, who makes amendments with a request id;
//  - a reader for each node, and one watch that moves from node to node.

#ifndef FABTRACK_TESTS_CLUSTER_TRIAL_LOAD_H_
#define FABTRACK_TESTS_CLUSTER_TRIAL_LOAD_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "clients/cpp/client.h"
#include "fabtrack/v1/history.pb.h"
#include "tests/cluster/site/site.h"
#include "tests/cluster/trial/history.h"

namespace fabtrack::faults {

class Load {
 public:
  // Starts the threads. The site must be settled.
  explicit Load(Site& site);
  ~Load();

  // Waits until each host has been acked for a batch that it first sent after this call began. The
  // hosts that know only the nodes of the `lost` machines are not waited for.
  void AwaitAcks(const std::vector<int>& lost = {}) const;

  // While it is set, large batches are sent with no pause between them.
  void SetFlood(bool flood) { flood_ = flood; }

  // How often a caller was told to slow down.
  int64_t push_backs() const { return push_backs_; }

  // Stops the writers, lets the watch reach the last ack, and stops the rest.
  void Drain();

  // Stops all threads, and gives what they have seen.
  History Stop();

 private:
  // Starts a thread that calls `step` until it is stopped.
  void Repeat(std::vector<std::jthread>& threads, absl::Duration pause,
              std::function<void(const std::stop_token&)> step);

  // Returns whether the batch was acked.
  bool Send(const Client& client, const std::string& source, int64_t sequence);
  void SendNext(const Client& client, const std::string& source);
  void StreamBatches(const Client& client, const std::stop_token& stop);
  void Amend(const Client& client);
  void Read(const Client& client, const std::string& node, int64_t round);
  // Takes a few steps of the watch from this node, and leaves `request` where the next goes on.
  void Watch(const Client& client, v1::WatchRequest& request, const std::stop_token& stop);

  // Returns status.ok(), and notes an error that no fault excuses.
  bool Succeeded(const std::string& what, const absl::Status& status);
  void NoteAck(AckedWrite write);
  // These count the acks that a source itself has had, and not those of the echo.
  void Advance(const std::string& source);
  int64_t LastAcked(const std::string& source) const;

  std::vector<std::string> node_hosts_;  // Their sources, by machine.
  std::atomic<bool> flood_ = false;
  std::atomic<int64_t> push_backs_ = 0;
  std::atomic<int64_t> acked_revision_ = 0;    // The highest so far.
  std::atomic<int64_t> watched_revision_ = 0;  // Where the watch stands.

  mutable std::mutex mutex_;
  History history_;
  std::map<std::string, int64_t> acked_sequences_;  // By source.

  std::vector<std::jthread> writers_;
  std::vector<std::jthread> readers_;
};

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_TRIAL_LOAD_H_
