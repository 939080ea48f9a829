// A real daemon in the test's own process, on a scratch database and a free port of loopback.

#ifndef FABTRACK_TESTS_SUPPORT_DAEMON_LISTENING_DAEMON_H_
#define FABTRACK_TESTS_SUPPORT_DAEMON_LISTENING_DAEMON_H_

#include <spdlog/spdlog.h>

#include <memory>
#include <string>

#include "clients/cpp/client.h"
#include "server/daemon.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::test {

class ListeningDaemon {
 public:
  explicit ListeningDaemon(server::DaemonOptions options = {}) {
    spdlog::set_level(spdlog::level::err);
    options.database_path = database_path();
    options.listen_address = "127.0.0.1:0";
    daemon_ = Require(server::Daemon::Start(options));
  }

  int port() const { return daemon_->port(); }
  std::string database_path() const { return folder_.Path("test.db"); }

  Client Connect(const std::string& token = "") const {
    return Require(Client::Connect("127.0.0.1:" + std::to_string(port()), {.token = token}));
  }

 private:
  ScratchFolder folder_;
  std::unique_ptr<server::Daemon> daemon_;
};

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SUPPORT_DAEMON_LISTENING_DAEMON_H_
