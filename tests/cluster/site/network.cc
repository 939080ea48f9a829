#include "tests/cluster/site/network.h"

#include <netinet/tcp.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"

namespace fabtrack::faults {
namespace {

// Beyond this much, a sender is left to fill the kernel's buffers.
constexpr size_t kMostHeldBytes = 1 << 20;

// The two ends of the socket that is connected to `socket`, as /proc/net/tcp writes them.
std::string EndsOfPeer(int socket) {
  sockaddr_in own{};
  sockaddr_in peer{};
  socklen_t size = sizeof(sockaddr_in);
  getsockname(socket, reinterpret_cast<sockaddr*>(&own), &size);
  getpeername(socket, reinterpret_cast<sockaddr*>(&peer), &size);
  return absl::StrFormat("%08X:%04X %08X:%04X", peer.sin_addr.s_addr, ntohs(peer.sin_port),
                         own.sin_addr.s_addr, ntohs(own.sin_port));
}

// The name that each socket has among the descriptors of its process, by its two ends.
std::map<std::string, std::string> SocketNames() {
  std::map<std::string, std::string> names;
  // gRPC uses IPv6 sockets where it can, whose addresses then end in the IPv4 one.
  const auto as_ipv4 = [](const std::string& end) { return end.substr(end.rfind(':') - 8); };
  for (const char* path : {"/proc/net/tcp", "/proc/net/tcp6"}) {
    std::ifstream table(path);
    std::string line;
    std::getline(table, line);  // The headings.
    while (std::getline(table, line)) {
      const std::vector<std::string> cells = absl::StrSplit(line, ' ', absl::SkipEmpty());
      names[absl::StrCat(as_ipv4(cells.at(1)), " ", as_ipv4(cells.at(2)))] =
          absl::StrCat("socket:[", cells.at(9), "]");
    }
  }
  return names;
}

std::vector<std::string> DescriptorNames(pid_t pid) {
  std::vector<std::string> names;
  std::error_code gone;
  for (std::filesystem::directory_iterator file(absl::StrCat("/proc/", pid, "/fd"), gone), end;
       !gone && file != end; file.increment(gone)) {
    std::error_code closed;
    names.push_back(std::filesystem::read_symlink(file->path(), closed).string());
  }
  return names;
}

}  // namespace

Network::Network()
    : wake_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

Network::~Network() {
  thread_.request_stop();
  Wake();
  thread_.join();
  for (const Connection& connection : connections_) Close(connection);
  close(wake_);
}

std::string Network::AddProxy(const Port& server, int party) {
  const std::lock_guard lock(mutex_);
  Proxy& proxy = proxies_.emplace_back();
  proxy.server = &server;
  proxy.party = party;
  Wake();
  return proxy.port.address();
}

void Network::Place(int party, pid_t pid) {
  const std::lock_guard lock(mutex_);
  processes_[party] = pid;
}

void Network::Cut(int from, int to) {
  const std::lock_guard lock(mutex_);
  cuts_.emplace(from, to);
  // A process that is killed next could no longer be traced.
  TraceCallers();
}

bool Network::Holds(int party, const std::string& text) const {
  const std::lock_guard lock(mutex_);
  return std::ranges::any_of(connections_, [&](const Connection& connection) {
    const End& caller = connection.ends[0];
    return caller.party == party && IsCut(caller, connection.ends[1]) &&
           caller.sent.find(text) != std::string::npos;
  });
}

void Network::Edit(std::function<void(std::string&)> edit) {
  const std::lock_guard lock(mutex_);
  edit_ = std::move(edit);
}

void Network::Heal() {
  const std::lock_guard lock(mutex_);
  cuts_.clear();
  Wake();
}

void Network::HealAndReset() {
  const std::lock_guard lock(mutex_);
  for (Connection& connection : connections_) {
    auto& [caller, server] = connection.ends;
    if (!IsCut(caller, server) && !IsCut(server, caller)) continue;
    for (End& end : connection.ends) {
      end.sent.clear();
      end.closed = true;
    }
  }
  cuts_.clear();
  Wake();
}

void Network::Run(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (!stop.stop_requested()) {
    std::vector<pollfd> awaited = Awaited();
    lock.unlock();
    poll(awaited.data(), awaited.size(), -1);
    lock.lock();
    std::set<int> ready;
    for (const pollfd& one : awaited) {
      if (one.revents != 0) ready.insert(one.fd);
    }
    if (eventfd_t count = 0; ready.contains(wake_)) eventfd_read(wake_, &count);
    MoveBytes(ready);
    for (const Proxy& proxy : proxies_) {
      if (ready.contains(proxy.listener)) Accept(proxy);
    }
    if (!cuts_.empty()) TraceCallers();
  }
}

void Network::MoveBytes(const std::set<int>& ready) {
  for (auto connection = connections_.begin(); connection != connections_.end();) {
    auto& [caller, server] = connection->ends;
    if (ready.contains(caller.socket)) Receive(caller);
    if (ready.contains(server.socket)) Receive(server);
    if (edit_) edit_(caller.sent);
    const bool there = Deliver(caller, server);
    const bool back = Deliver(server, caller);
    if (there && back) {
      ++connection;
    } else {
      Close(*connection);
      connection = connections_.erase(connection);
    }
  }
}

void Network::Wake() const { eventfd_write(wake_, 1); }

std::vector<pollfd> Network::Awaited() const {
  std::vector<pollfd> awaited = {pollfd{.fd = wake_, .events = POLLIN}};
  for (const Proxy& proxy : proxies_) awaited.push_back({.fd = proxy.listener, .events = POLLIN});
  const auto add = [&](const End& from, const End& to) {
    if (!from.closed && from.sent.size() < kMostHeldBytes) {
      awaited.push_back({.fd = from.socket, .events = POLLIN});
    }
    if ((from.closed || !from.sent.empty()) && !IsCut(from, to)) {
      awaited.push_back({.fd = to.socket, .events = POLLOUT});
    }
  };
  for (const Connection& connection : connections_) {
    add(connection.ends[0], connection.ends[1]);
    add(connection.ends[1], connection.ends[0]);
  }
  return awaited;
}

void Network::Accept(const Proxy& proxy) {
  const int accepted = accept4(proxy.listener, nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK);
  if (accepted < 0) return;
  const int onward = proxy.server->Connect();
  const int on = 1;
  for (const int end : {accepted, onward})
    setsockopt(end, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
  auto& [caller, server] = connections_.emplace_back().ends;
  caller.socket = accepted;
  server.socket = onward;
  server.party = proxy.party;
  server.closed = onward < 0;
}

void Network::TraceCallers() {
  if (std::ranges::all_of(connections_, &Connection::traced)) return;
  const std::map<std::string, std::string> names = SocketNames();
  std::map<std::string, int> parties;
  for (const auto& [party, pid] : processes_) {
    for (const std::string& name : DescriptorNames(pid)) {
      if (name.starts_with("socket:")) parties[name] = party;
    }
  }
  for (Connection& connection : connections_) {
    if (connection.traced) continue;
    End& caller = connection.ends[0];
    // The kernel's table can skip a line while it changes, so the next round looks again.
    const auto name = names.find(EndsOfPeer(caller.socket));
    if (name == names.end()) continue;
    connection.traced = true;
    const auto owner = parties.find(name->second);
    if (owner != parties.end()) caller.party = owner->second;
  }
}

bool Network::IsCut(const End& from, const End& to) const {
  return from.party && to.party && cuts_.contains({*from.party, *to.party});
}

void Network::Receive(End& from) {
  if (from.closed || from.sent.size() >= kMostHeldBytes) return;
  std::array<char, 65'536> buffer;
  const ssize_t length = read(from.socket, buffer.data(), buffer.size());
  if (length > 0) from.sent.append(buffer.data(), length);
  from.closed = length == 0 || (length < 0 && errno != EAGAIN);
}

bool Network::Deliver(End& from, const End& to) const {
  if (IsCut(from, to)) return true;
  if (!from.sent.empty()) {
    const ssize_t length = send(to.socket, from.sent.data(), from.sent.size(), MSG_NOSIGNAL);
    if (length >= 0) from.sent.erase(0, length);
    if (length < 0 && errno != EAGAIN) from.sent.clear();
  }
  return !from.closed || !from.sent.empty();
}

void Network::Close(const Connection& connection) {
  for (const End& end : connection.ends) {
    if (end.socket >= 0) close(end.socket);
  }
}

}  // namespace fabtrack::faults
