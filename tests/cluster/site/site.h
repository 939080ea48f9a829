// Three machines on the loopback address, each with a real member of etcd and a real `fabtrackd`,
// set up as docs/cluster.md says. All that passes between the six processes goes through a Network.
// A test's own calls go straight to a daemon, so it can also see what a minority answers.

#ifndef FABTRACK_TESTS_CLUSTER_SITE_SITE_H_
#define FABTRACK_TESTS_CLUSTER_SITE_SITE_H_

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "clients/cpp/client.h"
#include "fabtrack/v1/cluster.pb.h"
#include "tests/cluster/site/network.h"
#include "tests/cluster/site/port.h"
#include "tests/cluster/site/service.h"
#include "tests/cluster/site/shim_control.h"
#include "tests/e2e/programs.h"

namespace fabtrack::faults {

inline constexpr int kMachines = 3;
inline constexpr const char* kClusterName = "fab1";

using Words = std::vector<std::string>;

// The whole of a key that server/cluster/keys.h lists, such as "head".
inline std::string EtcdKey(const std::string& name) {
  return std::string("/fabtrack/") + kClusterName + "/" + name;
}

struct SiteOptions {
  // If false there are no proxies and no shim, so that neither takes any time.
  bool faulty = true;
  // If set, all links use mutual TLS, and the test calls as the admin "operator".
  bool secured = false;
  int64_t etcd_quota_bytes = int64_t{2} << 30;
};

struct Machine {
  explicit Machine(int place);

  std::string database() const { return folder.Path(kDatabaseName); }
  std::string config() const { return folder.Path("fabtrackd.yaml"); }
  std::string member_folder() const { return folder.Path("etcd"); }
  // What the Network knows its two processes as.
  int daemon_party() const { return number; }
  int member_party() const { return kMachines + number; }

  const int number;
  const std::string name;  // "a", "b" or "c", for both its node and its member.
  const test::ScratchFolder folder;
  const Port grpc_port;
  const Port http_port;
  const Port member_port;
  const Port member_peer_port;
  // Where the other processes reach three of those ports.
  std::string grpc_address = grpc_port.address();
  std::string member_address = member_port.address();
  std::string member_peer_address = member_peer_port.address();
  const ShimControl shim{folder.Path(".")};
  Service member{folder.Path("etcd.log")};
  Service daemon{folder.Path("fabtrackd.log")};
  std::optional<Client> client;  // Of this daemon alone.
};

// Use it only from the main thread. What waits throws after kLongestWait. If an exception destroys
// the site, the ends of its logs are printed.
class Site {
 public:
  // Starts nothing.
  explicit Site(SiteOptions options = {});
  ~Site();

  std::deque<Machine>& machines() { return machines_; }
  Machine& machine(int number) { return machines_.at(number % kMachines); }
  Network& network() { return network_; }
  const test::ScratchFolder& certificates() const { return certificates_; }

  // Starts each process that is not started, and waits until the cluster is settled.
  void Start();

  // These do not wait. A member that is `added` joins the others, after `etcdctl member add`.
  void StartMember(Machine& machine, bool added = false);
  void StartDaemon(Machine& machine);

  // Removes the database of a stopped daemon.
  static void Wipe(const Machine& machine);

  // Waits until each started member answers for a quorum.
  void AwaitMembers();
  // Also waits until each started daemon is healthy, and all name one of them as the leader.
  void AwaitSettled();
  // Waits until each started daemon has the whole journal on its disk.
  void AwaitCaughtUp();

  // The cluster as one node sees it; empty if that does not answer.
  static v1::GetClusterResponse View(const Machine& machine);

  // These wait until there is one. No started process may be frozen.
  Machine& Leader();
  Machine& EtcdLeader();
  void MoveEtcdLeader(const Machine& to);

  // The addresses of all daemons, joined by commas and beginning with that of machine `first`.
  std::string Addresses(int first = 0);
  // `addresses` are those of daemons of this site.
  Client Connect(const std::string& addresses) const;

  // Runs `fabtrack` against those daemons.
  e2e::Outcome Run(const std::string& addresses, Words arguments,
                   const std::string& input = "") const;
  // Runs `etcdctl` against the started members.
  e2e::Outcome Etcdctl(const Words& arguments, const std::string& input = "") const;
  // In hexadecimal, as `etcdctl` takes it.
  std::string MemberId(const Machine& machine) const;
  std::string Url(const std::string& address) const;

  std::string LogEnds() const;

 private:
  std::string ConfigOf(const Machine& machine) const;
  std::string Pem(const std::string& name) const { return certificates_.Path(name + ".pem"); }
  std::string Key(const std::string& name) const { return certificates_.Path(name + ".key"); }

  const SiteOptions options_;
  const test::ScratchFolder certificates_;
  std::string token_caller_;  // The entry of `callers` for the operator's token.
  std::deque<Machine> machines_;
  Network network_;
};

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_SITE_SITE_H_
