#include "tests/cluster/site/site.h"

#include <algorithm>
#include <exception>
#include <filesystem>
#include <iostream>
#include <set>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "fabtrack/v1/job.pb.h"
#include "proto/support/credential_files.h"
#include "tests/cluster/site/await.h"
#include "tests/e2e/certificates.h"
#include "tests/support/value.h"

namespace fabtrack::faults {
namespace {

// The cells of each line of a table that `etcdctl` has printed.
std::vector<Words> RowsOf(const std::string& table) {
  std::vector<Words> rows;
  for (const absl::string_view line : absl::StrSplit(table, '\n', absl::SkipEmpty())) {
    Words cells = absl::StrSplit(line, ", ");
    rows.push_back(std::move(cells));
  }
  return rows;
}

std::string LastBytes(const std::string& text, size_t count) {
  return text.substr(text.size() - std::min(text.size(), count));
}

}  // namespace

Machine::Machine(int place) : number(place), name(1, static_cast<char>('a' + place)) {}

Site::Site(SiteOptions options) : options_(options) {
  if (options_.secured) {
    e2e::MakeCertificateIn(certificates_, "ca");
    e2e::MakeCertificateIn(certificates_, "operator", "ca");
    token_caller_ = e2e::RunFabtrackd({"token", "operator", "--roles", "admin", "--out",
                                       certificates_.Path("token")})
                        .out;
  }
  for (int number = 0; number < kMachines; ++number) {
    Machine& added = machines_.emplace_back(number);
    if (options_.secured) e2e::MakeCertificateIn(certificates_, added.name, "ca");
    added.client = Connect(added.grpc_port.address());
    if (!options_.faulty) continue;
    added.grpc_address = network_.AddProxy(added.grpc_port, added.daemon_party());
    added.member_address = network_.AddProxy(added.member_port, added.member_party());
    added.member_peer_address = network_.AddProxy(added.member_peer_port, added.member_party());
  }
  for (const Machine& each : machines_) each.folder.Write("fabtrackd.yaml", ConfigOf(each));
}

Site::~Site() {
  if (std::uncaught_exceptions() > 0) std::cerr << LogEnds();
}

std::string Site::ConfigOf(const Machine& machine) const {
  Words members;
  for (int i = 0; i < kMachines; ++i) {
    members.push_back(machines_[(machine.number + i) % kMachines].member_address);
  }
  std::string config =
      absl::StrCat("db: ", machine.database(), "\nlisten: ", machine.grpc_port.address(),
                   "\nhttp: ", machine.http_port.address(), "\n");
  if (options_.secured) {
    absl::StrAppend(&config, "tls_cert: ", Pem(machine.name), "\ntls_key: ", Key(machine.name),
                    "\ncallers:\n", token_caller_);
    for (const Machine& peer : machines_) {
      absl::StrAppend(&config, "  - {name: nodes, roles: peer, certificate_name: ", peer.name,
                      "}\n");
    }
  }
  absl::StrAppend(&config, "cluster:\n  name: ", kClusterName, "\n  node: ", machine.name,
                  "\n  advertise: ", machine.grpc_address, "\n  etcd: [\"",
                  absl::StrJoin(members, "\", \""),
                  "\"]\n  etcd_quota_bytes: ", options_.etcd_quota_bytes, "\n");
  if (options_.secured)
    absl::StrAppend(&config, "  peer_ca: ", Pem("ca"), "\n  etcd_ca: ", Pem("ca"), "\n");
  return config;
}

void Site::Start() {
  for (Machine& each : machines_) {
    if (!each.member.started()) StartMember(each);
  }
  for (Machine& each : machines_) {
    if (!each.daemon.started()) StartDaemon(each);
  }
  AwaitSettled();
}

void Site::StartMember(Machine& machine, bool added) {
  Words members;
  for (const Machine& each : machines_) {
    members.push_back(absl::StrCat(each.name, "=", Url(each.member_peer_address)));
  }
  Words command = {"etcd",
                   "--name=" + machine.name,
                   "--data-dir=" + machine.member_folder(),
                   "--listen-client-urls=" + Url(machine.member_port.address()),
                   "--advertise-client-urls=" + Url(machine.member_address),
                   "--listen-peer-urls=" + Url(machine.member_peer_port.address()),
                   "--initial-advertise-peer-urls=" + Url(machine.member_peer_address),
                   "--initial-cluster=" + absl::StrJoin(members, ","),
                   absl::StrCat("--initial-cluster-state=", added ? "existing" : "new"),
                   absl::StrCat("--quota-backend-bytes=", options_.etcd_quota_bytes),
                   "--pre-vote",
                   "--snapshot-count=1000"};
  if (options_.secured) {
    for (const char* side : {"--", "--peer-"}) {
      command.insert(command.end(), {absl::StrCat(side, "cert-file=", Pem(machine.name)),
                                     absl::StrCat(side, "key-file=", Key(machine.name)),
                                     absl::StrCat(side, "trusted-ca-file=", Pem("ca")),
                                     absl::StrCat(side, "client-cert-auth")});
    }
  }
  machine.member.Start(command);
  network_.Place(machine.member_party(), machine.member.pid());
}

void Site::StartDaemon(Machine& machine) {
  Words command = options_.faulty ? machine.shim.Environment() : Words();
  command.insert(command.end(), {e2e::ProgramPath("fabtrackd"), "--config", machine.config()});
  machine.daemon.Start(command);
  network_.Place(machine.daemon_party(), machine.daemon.pid());
}

void Site::Wipe(const Machine& machine) {
  for (const char* suffix : {"", "-wal", "-shm"}) {
    std::filesystem::remove(machine.database() + suffix);
  }
}

void Site::AwaitMembers() {
  Await("etcd is healthy", [&] { return Etcdctl({"endpoint", "health"}).exit_code == 0; });
}

void Site::AwaitSettled() {
  AwaitMembers();
  Await("the nodes are healthy and have one leader", [&] {
    std::set<std::string> running;
    std::set<std::string> leaders;
    for (const Machine& each : machines_) {
      if (!each.daemon.started()) continue;
      if (each.daemon.HasEnded()) throw std::runtime_error("node " + each.name + " has ended");
      const v1::GetClusterResponse view = View(each);
      if (!view.quorum() || !view.problem().empty()) return false;
      running.insert(each.name);
      leaders.insert(view.leader());
    }
    return leaders.size() == 1 && running.contains(*leaders.begin());
  });
}

void Site::AwaitCaughtUp() {
  Await("every node has the whole journal", [&] {
    const Machine& leader = Leader();
    // A query waits for all that was acked, while the view can be a moment old.
    const auto read = leader.client->Call<v1::ListJobsResponse>(v1::ListJobsRequest());
    const v1::GetClusterResponse view = View(leader);
    if (!read.ok() || view.revision() < read->revision()) return false;
    return std::ranges::all_of(machines_, [&](const Machine& each) {
      return !each.daemon.started() ||
             std::ranges::any_of(view.nodes(), [&](const v1::ClusterNode& node) {
               return node.name() == each.name && node.revision() == view.revision();
             });
    });
  });
}

v1::GetClusterResponse Site::View(const Machine& machine) {
  return machine.client->Call<v1::GetClusterResponse>(v1::GetClusterRequest())
      .value_or(v1::GetClusterResponse());
}

Machine& Site::Leader() {
  Machine* leader = nullptr;
  Await("a node leads", [&] {
    for (Machine& each : machines_) {
      if (!each.daemon.started()) continue;
      const v1::GetClusterResponse view = View(each);
      if (view.quorum() && view.leader() == each.name) leader = &each;
    }
    return leader != nullptr;
  });
  return *leader;
}

Machine& Site::EtcdLeader() {
  Machine* leader = nullptr;
  Await("a member of etcd leads", [&] {
    // A row has the address, id, version and size, and then whether the member leads.
    for (const Words& row : RowsOf(Etcdctl({"endpoint", "status"}).out)) {
      for (Machine& each : machines_) {
        if (row.at(0) == Url(each.member_port.address()) && row.at(4) == "true") leader = &each;
      }
    }
    return leader != nullptr;
  });
  return *leader;
}

void Site::MoveEtcdLeader(const Machine& to) {
  Await("etcd's leader is on machine " + to.name, [&] {
    if (&EtcdLeader() == &to) return true;
    Etcdctl({"move-leader", MemberId(to)});
    return false;
  });
}

std::string Site::Addresses(int first) {
  Words addresses;
  for (int i = 0; i < kMachines; ++i) addresses.push_back(machine(first + i).grpc_port.address());
  return absl::StrJoin(addresses, ",");
}

Client Site::Connect(const std::string& addresses) const {
  Credentials credentials;
  if (options_.secured) {
    credentials.ca_file = Pem("ca");
    credentials.token = test::Require(ReadToken(certificates_.Path("token")));
  }
  // That is the default for several addresses, and it also frees a call to a single frozen node.
  return test::Require(Client::Connect(addresses, credentials, absl::Seconds(4)));
}

e2e::Outcome Site::Run(const std::string& addresses, Words arguments,
                       const std::string& input) const {
  arguments.insert(arguments.begin(), {"--server", addresses});
  if (options_.secured) {
    arguments.insert(arguments.begin(),
                     {"--tls-ca", Pem("ca"), "--token-file", certificates_.Path("token")});
  }
  return e2e::RunFabtrack(std::move(arguments), input);
}

e2e::Outcome Site::Etcdctl(const Words& arguments, const std::string& input) const {
  Words endpoints;
  for (const Machine& each : machines_) {
    if (each.member.started()) endpoints.push_back(Url(each.member_port.address()));
  }
  // With none, it would fall back on a default port, where a real etcd may be.
  if (endpoints.empty()) throw std::logic_error("no member of etcd is started");
  Words command = {"/usr/bin/env", "etcdctl", "--endpoints=" + absl::StrJoin(endpoints, ","),
                   "--dial-timeout=2s", "--command-timeout=3s"};
  if (options_.secured) {
    command.insert(command.end(), {"--cacert=" + Pem("ca"), "--cert=" + Pem("operator"),
                                   "--key=" + Key("operator")});
  }
  command.insert(command.end(), arguments.begin(), arguments.end());
  return e2e::Process(std::move(command), input).Wait();
}

std::string Site::MemberId(const Machine& machine) const {
  std::string id;
  Await("etcd lists the member " + machine.name, [&] {
    // A row has the id, the state, the name and the peer URL.
    for (const Words& row : RowsOf(Etcdctl({"member", "list"}).out)) {
      if (row.at(3) == Url(machine.member_peer_address)) id = row[0];
    }
    return !id.empty();
  });
  return id;
}

std::string Site::Url(const std::string& address) const {
  return absl::StrCat(options_.secured ? "https://" : "http://", address);
}

std::string Site::LogEnds() const {
  std::string ends;
  for (const Machine& each : machines_) {
    absl::StrAppend(&ends, "\n--- fabtrackd ", each.name, "\n", LastBytes(each.daemon.Log(), 4'000),
                    "\n--- etcd ", each.name, "\n", LastBytes(each.member.Log(), 1'500));
  }
  return ends;
}

}  // namespace fabtrack::faults
