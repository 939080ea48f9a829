// Copies bytes both ways between two sockets, until either ends or the pair is destroyed.

#ifndef FABTRACK_CLIENTS_GEM_HOST_SOCKET_PAIR_H_
#define FABTRACK_CLIENTS_GEM_HOST_SOCKET_PAIR_H_

#include <cstddef>
#include <functional>
#include <memory>

#include "absl/strings/string_view.h"
#include "clients/gem/hsms/tcp.h"

namespace fabtrack::gem {

class SocketPair {
 public:
  struct Handlers {
    // Gets bytes that came from socket 0 or 1, once their write has been started.
    std::function<void(size_t side, absl::string_view bytes)> passed;
    // Both sockets have been closed because of this one. It may destroy the pair.
    std::function<void(size_t side)> ended;
  };

  SocketPair(hsms::Socket first, hsms::Socket second, Handlers handlers);
  SocketPair(const SocketPair&) = delete;
  SocketPair& operator=(const SocketPair&) = delete;
  ~SocketPair();

 private:
  class Copier;
  std::shared_ptr<Copier> copier_;  // Reads and writes that are under way share it.
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_SOCKET_PAIR_H_
