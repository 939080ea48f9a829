// A port on the loopback address that is a test's own for as long as the object lives.

#ifndef FABTRACK_TESTS_CLUSTER_SITE_PORT_H_
#define FABTRACK_TESTS_CLUSTER_SITE_PORT_H_

#include <netinet/in.h>

#include <string>

namespace fabtrack::faults {

// It holds a socket that is bound but does not listen. The kernel then gives the port to nobody who
// asks for a free one, and yet a server that is told its number can listen on it. So a program can
// be killed and started again on its port, and a call in between reaches no stranger.
class Port {
 public:
  Port();
  Port(const Port&) = delete;
  Port& operator=(const Port&) = delete;
  ~Port();

  // As HOST:PORT.
  std::string address() const;

  // Makes the held socket listen, and gives it. It does not block.
  int Listen() const;

  // Gives a new socket that does not block, or -1 if nothing listens on the port.
  int Connect() const;

 private:
  int socket_ = -1;
  sockaddr_in address_{};
};

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_SITE_PORT_H_
