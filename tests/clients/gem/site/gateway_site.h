// The real gateway and the real daemon, with simulated tools in the caller's own thread, all on
// loopback and by the machine's clock. The tests of the whole gateway and its benchmark use it.

#ifndef FABTRACK_TESTS_CLIENTS_GEM_SITE_GATEWAY_SITE_H_
#define FABTRACK_TESTS_CLIENTS_GEM_SITE_GATEWAY_SITE_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "clients/cpp/client.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/hsms/tcp.h"
#include "clients/gem/simulator/tool.h"
#include "tests/e2e/programs.h"

namespace fabtrack::test {

// The tools have the catalog of clients/gem/simulator/cluster.h, and do nothing by themselves.
class GatewaySite {
 public:
  // Tool i is named "T" and i. Its chamber B takes its state from kStateEvent. `rules` are further
  // keys of each tool, each followed by a comma, and `settings` are further lines of the file. It
  // returns once the gateway has set all tools up.
  GatewaySite(size_t tool_count, const std::string& rules, const std::string& settings);

  static constexpr int kStateEvent = 101;

  static std::string ChamberName(size_t tool) { return "T" + std::to_string(tool) + "/B"; }

  // Has a tool report this ARAMS code for its chamber.
  void Report(size_t tool, const std::string& code, simulator::Tool::Acknowledged acknowledged);

  // Runs the tools until `is_done` holds, which is asked at least once a millisecond. It throws
  // after two minutes.
  void RunUntil(const std::function<bool()>& is_done);

  // Each kills the one that runs, if any. The daemon keeps its address.
  void StartGateway();
  void StartDaemon();

  Client Connect() const;

 private:
  e2e::ScratchFolder folder_;
  boost::asio::io_context io_;
  hsms::SystemClock clock_{io_};
  std::string daemon_address_ = e2e::kAnyPort;

 public:
  // Resetting `daemon` or `gateway` kills it with SIGKILL.
  std::vector<std::unique_ptr<simulator::Tool>> tools;
  std::unique_ptr<e2e::RunningDaemon> daemon;
  std::unique_ptr<e2e::Process> gateway;
};

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_CLIENTS_GEM_SITE_GATEWAY_SITE_H_
