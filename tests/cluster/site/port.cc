#include "tests/cluster/site/port.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace fabtrack::faults {

Port::Port() : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)) {
  address_.sin_family = AF_INET;
  address_.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  auto* generic = reinterpret_cast<sockaddr*>(&address_);
  socklen_t size = sizeof(address_);
  const int on = 1;
  if (bind(socket_, generic, size) != 0 || getsockname(socket_, generic, &size) != 0 ||
      setsockopt(socket_, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot reserve a port");
  }
}

Port::~Port() { close(socket_); }

std::string Port::address() const {
  return "127.0.0.1:" + std::to_string(ntohs(address_.sin_port));
}

int Port::Listen() const {
  if (listen(socket_, SOMAXCONN) != 0) throw std::system_error(errno, std::generic_category());
  return socket_;
}

int Port::Connect() const {
  const int connected = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (connect(connected, reinterpret_cast<const sockaddr*>(&address_), sizeof(address_)) != 0) {
    close(connected);
    return -1;
  }
  fcntl(connected, F_SETFL, O_NONBLOCK);
  return connected;
}

}  // namespace fabtrack::faults
