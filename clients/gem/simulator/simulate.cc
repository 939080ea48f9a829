#include "clients/gem/simulator/simulate.h"
// clang-format off
#include <utility>  // Asio 1.74 needs it, and does not include it.
// clang-format on

#include <spdlog/spdlog.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
#include <csignal>
#include <memory>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/simulator/cluster.h"
#include "clients/gem/simulator/tool.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::simulator {
namespace {

absl::Status CheckSimulateOptions(const SimulateOptions& options) {
  RETURN_IF_ERROR(Demand(options.tools >= 1 && options.tools <= kMaxSimulatedTools, "--tools",
                         absl::StrCat("give 1 to ", kMaxSimulatedTools)));
  RETURN_IF_ERROR(Demand(options.link.address.port + options.tools - 1 <= 65'535, "--tools",
                         "the last tool's port would be above 65535"));
  RETURN_IF_ERROR(
      Demand(options.link.role == hsms::Role::kPassive || options.link.address.port != 0,
             "--connect", "give a port other than 0"));
  return Demand(options.wafer_time >= kSecond / 100 && options.wafer_time <= kDay, "--wafer-time",
                "give a time from 0.01 seconds to a day");
}

}  // namespace

absl::Status Simulate(const SimulateOptions& options) {
  RETURN_IF_ERROR(CheckSimulateOptions(options));
  boost::asio::io_context io(1);
  hsms::SystemClock clock(io);
  boost::asio::signal_set signals(io, SIGINT, SIGTERM);
  signals.async_wait([&io](const boost::system::error_code&, int) { io.stop(); });

  std::vector<std::unique_ptr<Tool>> tools;
  std::vector<std::unique_ptr<ClusterActivity>> activities;
  for (int i = 0; i < options.tools; ++i) {
    ToolOptions tool_options = {.link = options.link};
    if (options.link.address.port != 0) tool_options.link.address.port += i;
    ASSIGN_OR_RETURN(std::unique_ptr<Tool> tool,
                     Tool::Start(io, clock, ClusterCatalog(), tool_options));
    activities.push_back(std::make_unique<ClusterActivity>(
        *tool, clock, options.wafer_time, options.seed + static_cast<uint64_t>(i)));
    spdlog::info("simulated tool {} is {} {}:{}", i + 1,
                 options.link.role == hsms::Role::kPassive ? "listening on" : "connecting to",
                 options.link.address.host, tool->port());
    tools.push_back(std::move(tool));
  }
  io.run();
  return absl::OkStatus();
}

}  // namespace fabtrack::simulator
