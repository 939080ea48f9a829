#include "clients/gem/gateway.h"

// Boost 1.74's Asio uses std::exchange without including this.
#include <utility>
// The comment keeps the formatter from sorting these before it.
#include <spdlog/spdlog.h>
#include <systemd/sd-daemon.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
#include <chrono>
#include <csignal>
#include <memory>
#include <string>

#include "absl/time/clock.h"
#include "clients/gem/host/session.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/series.h"
#include "clients/gem/series_server.h"
#include "clients/gem/spool/disk_spool.h"
#include "clients/gem/spool/forwarder.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::gem {
namespace {

// Goes on for up to a second, to stop at a moment when every stored message is acknowledged and the
// daemon has all that it will take. A tool would send a message with no acknowledgement again.
void RunUntilQuiet(boost::asio::io_context& io, const DiskSpool& spool,
                   const Forwarder& forwarder) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  io.restart();
  for (bool quiet = false; !quiet && std::chrono::steady_clock::now() < deadline;) {
    const SpoolFigures before = spool.figures();
    const size_t handled = io.run_for(std::chrono::milliseconds(1));
    quiet = handled == 0 && before.unanswered_entries == 0 &&
            (before.bytes == 0 || forwarder.figures().failing);
  }
}

}  // namespace

absl::Status RunGateway(Config config, const Client& client, bool trace) {
  // Each of these uses only those before it, and so is destroyed before them.
  boost::asio::io_context io;
  hsms::SystemClock clock(io);
  boost::asio::signal_set signals(io, SIGINT, SIGTERM);
  ASSIGN_OR_RETURN(const std::unique_ptr<DiskSpool> spool,
                   DiskSpool::Open(config.spool, config.spool_limit_bytes));
  spdlog::info("fabtrack-gem {} sends to {} as the source {}; {} bytes wait in its spool",
               FABTRACK_VERSION, config.server, spool->source(), spool->figures().bytes);
  const Forwarder forwarder(*spool, client);

  const SessionContext context = {.io = &io, .clock = &clock, .spool = spool.get(), .trace = trace};
  SessionsByTool sessions;
  for (ToolConfig& tool : config.tools) {
    const std::string name = tool.name;
    absl::StatusOr<std::unique_ptr<Session>> session = StartSession(context, std::move(tool));
    RETURN_IF_ERROR(At(name, session.status()));
    sessions[name] = *std::move(session);
  }

  std::unique_ptr<hsms::Listener> series;
  if (config.metrics) {
    const auto page = [&] {
      return FormatSeries(sessions, spool->figures(), forwarder.figures(), absl::Now());
    };
    ASSIGN_OR_RETURN(series, ServeSeries(io, clock, *config.metrics, page));
    spdlog::info("series at http://{}:{}/metrics", config.metrics->host, series->port());
  }

  spdlog::info("ready, with {}", Counted(std::ssize(sessions), "tool"));
  sd_notify(0, "READY=1");
  signals.async_wait([&io](const boost::system::error_code&, int) { io.stop(); });
  io.run();
  sd_notify(0, "STOPPING=1");
  RunUntilQuiet(io, *spool, forwarder);
  spdlog::info("stopping; {} bytes wait in the spool", spool->figures().bytes);
  return absl::OkStatus();
}

}  // namespace fabtrack::gem
