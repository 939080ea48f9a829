#include "tests/clients/gem/site/gateway_site.h"

#include <algorithm>
#include <chrono>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_cat.h"
#include "clients/gem/simulator/cluster.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

constexpr int kAramsVariable = 13;

}  // namespace

GatewaySite::GatewaySite(size_t tool_count, const std::string& rules, const std::string& settings) {
  StartDaemon();
  std::string config = absl::StrCat("server: ", daemon_address_, "\nspool: ", folder_.Path("spool"),
                                    "\n", settings, "\ntools:\n");
  simulator::ToolOptions options;
  options.quirks.time_format = simulator::TimeFormat::kIso;
  for (size_t i = 0; i < tool_count; ++i) {
    tools.push_back(
        Require(simulator::Tool::Start(io_, clock_, simulator::ClusterCatalog(), options)));
    absl::StrAppend(&config, "  - {name: T", i, ", connect: '127.0.0.1:", tools.back()->port(),
                    "', clock: 1001, timers: {t5: 1s}, ", rules, " states: [{event: ", kStateEvent,
                    ", module: B, arams: ", kAramsVariable, "}]}\n");
  }
  folder_.Write("gem.yaml", config);
  StartGateway();
  RunUntil([this] {
    return std::ranges::all_of(tools,
                               [](const auto& tool) { return tool->is_enabled(kStateEvent); });
  });
}

void GatewaySite::Report(size_t tool, const std::string& code,
                         simulator::Tool::Acknowledged acknowledged) {
  tools[tool]->SetVariable(kAramsVariable, secs::Item::Ascii(code));
  tools[tool]->Trigger(kStateEvent, std::move(acknowledged));
}

void GatewaySite::RunUntil(const std::function<bool()>& is_done) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  while (!is_done()) {
    if (std::chrono::steady_clock::now() > deadline) {
      gateway->Signal(SIGKILL);
      throw std::runtime_error("waited in vain; the gateway's log:\n" + gateway->Wait().err);
    }
    io_.run_for(std::chrono::milliseconds(1));
  }
}

void GatewaySite::StartGateway() {
  gateway.reset();
  gateway = std::make_unique<e2e::Process>(std::vector<std::string>{
      e2e::ProgramPath("fabtrack-gem"), "--config", folder_.Path("gem.yaml")});
}

void GatewaySite::StartDaemon() {
  daemon.reset();
  daemon = std::make_unique<e2e::RunningDaemon>(folder_.Path("fab.db"), daemon_address_);
  daemon_address_ = daemon->address();
}

Client GatewaySite::Connect() const { return Require(Client::Connect(daemon_address_)); }

}  // namespace fabtrack::test
