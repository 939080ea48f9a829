// A session and a simulated cluster tool on loopback, with a spool in memory and a manual clock.

#ifndef FABTRACK_TESTS_CLIENTS_GEM_HOST_SESSION_FIXTURE_H_
#define FABTRACK_TESTS_CLIENTS_GEM_HOST_SESSION_FIXTURE_H_

#include <gtest/gtest.h>
#include <spdlog/logger.h>

#include <cstdint>
#include <deque>
#include <memory>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "clients/gem/host/session.h"
#include "clients/gem/simulator/cluster.h"
#include "clients/gem/simulator/tool.h"
#include "clients/gem/spool/spool.h"
#include "tests/clients/gem/support/event_loop.h"

namespace fabtrack::test {

// It holds one tool's entries, and syncs each at once unless it is held.
class MemorySpool : public gem::Spool {
 public:
  void Append(gem::SpoolEntry entry, Done done) override;
  gem::KeptValues Kept(const std::string& /*tool*/) const override { return kept_; }
  bool full() const override { return is_full; }

  void Hold() { is_held_ = true; }
  void Release();

  bool is_full = false;
  v1::Batch stored;

 private:
  bool is_held_ = false;
  std::deque<std::pair<gem::SpoolEntry, Done>> waiting_;
  gem::KeptValues kept_;
};

class SessionFixture : public testing::Test {
 protected:
  // The rules of the manual's example.
  static const char* const kRules;

  SessionFixture();
  ~SessionFixture() override;

  // Starts the tool with `tool_options_` and `catalog_`, and notes each request that it gets.
  void StartTool();

  // Starts the session anew, and the tool if there is none. `keys` are more of the tool's keys.
  void StartGateway(const std::string& keys = "", const std::string& rules = kRules);

  // The same, and then waits for the link to be up.
  void Connect(const std::string& keys = "", const std::string& rules = kRules);

  // Moves the clock in small steps until the link is up.
  void AwaitUp();

  // Moves the clock to so many seconds after its start.
  void GoTo(int seconds);

  // Makes chamber A report an E116 state.
  void ReportA(uint8_t state, uint8_t task = 2);
  void Trigger(int64_t event);
  void SetAlarm(int64_t id, bool is_set);

  // Sends a primary from the tool, and gives the reply's SML or the error's message.
  std::string AskHost(const std::string& sml);

  // The states that were stored for a module, each with its whole seconds after the clock's start,
  // as in "E116_BUSY/2 @10" or "5000 Chamber A vacuum leak @12".
  std::vector<std::string> States(const std::string& part) const;
  int CycleCount() const;
  int HeartbeatCount() const;
  std::string Log() const { return log_.str(); }

  EventLoop loop_;
  MemorySpool spool_;
  simulator::ToolOptions tool_options_;
  simulator::Catalog catalog_ = simulator::ClusterCatalog();
  std::vector<std::string> requests_;       // What the tool was asked, in SML.
  simulator::Tool::Interceptor intercept_;  // May be empty.
  std::unique_ptr<simulator::Tool> tool_;
  std::unique_ptr<gem::Session> session_;
  bool trace_ = false;

 private:
  std::ostringstream log_;
  std::shared_ptr<spdlog::logger> usual_logger_;
};

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_CLIENTS_GEM_HOST_SESSION_FIXTURE_H_
