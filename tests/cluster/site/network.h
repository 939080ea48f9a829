// The network between the processes of a test, as TCP proxies that can be told to hold traffic
// back. Nothing about the real network is changed.
//
// A *party* is a number that stands for a program through all of its starts. Its server is known to
// the others by the address of a proxy. A connection comes from the party whose process owns it, so
// the programs need no settings for each pair of them. One of any other process, such as the
// test's, is never held back.

#ifndef FABTRACK_TESTS_CLUSTER_SITE_NETWORK_H_
#define FABTRACK_TESTS_CLUSTER_SITE_NETWORK_H_

#include <poll.h>
#include <sys/types.h>

#include <array>
#include <functional>
#include <list>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <stop_token>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "tests/cluster/site/port.h"

namespace fabtrack::faults {

// It is thread-safe.
class Network {
 public:
  Network();
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  ~Network();

  // Gives the address of a new proxy for a server of `party`. `server` must outlive the network.
  std::string AddProxy(const Port& server, int party);

  // Says which process the party is now.
  void Place(int party, pid_t pid);

  // Holds back all that `from` sends to `to`, also the closing of a connection. The sender sees
  // only silence.
  void Cut(int from, int to);

  // Whether bytes that contain `text` are being held back on their way from `party`.
  bool Holds(int party, const std::string& text) const;

  // From now on `edit` is given the bytes that callers send, and may change them. It can see the
  // same bytes more than once.
  void Edit(std::function<void(std::string& bytes)> edit);

  // Ends all cuts. What was held back arrives late, as TCP would resend it.
  void Heal();

  // Ends all cuts, and breaks the connections that crossed one. What was held back is lost.
  void HealAndReset();

 private:
  struct Proxy {
    Port port;
    int listener = port.Listen();
    const Port* server = nullptr;
    int party = 0;
  };

  // One end of a connection, with what it has sent that the other has yet to get.
  struct End {
    int socket = -1;
    std::optional<int> party;
    std::string sent;
    bool closed = false;
  };

  struct Connection {
    std::array<End, 2> ends;  // The caller's, then the server's.
    bool traced = false;      // Whether the caller's party has been looked for.
  };

  void Run(const std::stop_token& stop);
  void MoveBytes(const std::set<int>& ready);
  void Wake() const;

  // These need the mutex.
  std::vector<pollfd> Awaited() const;
  void Accept(const Proxy& proxy);
  void TraceCallers();
  bool IsCut(const End& from, const End& to) const;
  static void Receive(End& from);
  // Returns false once `from` has closed and `to` has got all.
  bool Deliver(End& from, const End& to) const;
  static void Close(const Connection& connection);

  mutable std::mutex mutex_;
  std::list<Proxy> proxies_;
  std::list<Connection> connections_;
  std::map<int, pid_t> processes_;  // By party.
  std::set<std::pair<int, int>> cuts_;
  std::function<void(std::string&)> edit_;
  int wake_ = -1;
  std::jthread thread_;
};

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_SITE_NETWORK_H_
