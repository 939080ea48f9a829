// fabtrackd: reads its settings, then serves until SIGTERM or SIGINT.

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <exception>
#include <iostream>
#include <string>

#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "fabtrack/v1/config.pb.h"
#include "proto/support/yaml_reader.h"
#include "server/daemon.h"

namespace fabtrack::server {
namespace {

constexpr int kFailure = 1;
constexpr int kWrongUsage = 2;

struct Flags {
  std::string config_path;
  std::string future_margin;
  v1::DaemonConfig overrides;
};

absl::StatusOr<DaemonOptions> ReadOptions(const Flags& flags) {
  v1::DaemonConfig config;
  if (!flags.config_path.empty()) RETURN_IF_ERROR(ReadYamlFile(flags.config_path, config).status());
  config.MergeFrom(flags.overrides);
  if (config.db().empty()) return absl::InvalidArgumentError("--db: name the database file");
  if (!config.http().empty() && config.http() != "off") {
    return absl::InvalidArgumentError("--http: this version serves no HTTP; the only value is off");
  }
  DaemonOptions options = {
      .database_path = config.db(),
      .listen_address = config.listen().empty() ? "127.0.0.1:7410" : config.listen()};
  if (config.has_future_margin()) {
    options.future_margin = absl::Seconds(config.future_margin().seconds());
  }
  if ((!flags.future_margin.empty() &&
       !absl::ParseDuration(flags.future_margin, &options.future_margin)) ||
      options.future_margin < absl::ZeroDuration() ||
      options.future_margin > absl::Hours(24 * 366)) {
    return absl::InvalidArgumentError("--future-margin: give a duration from 0 to a year, like 5m");
  }
  return options;
}

int Serve(const DaemonOptions& options) {
  // Blocked before any thread starts, so that all inherit it and only sigwait takes them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);
  // A closed log pipe or a file-size limit then gives an error to handle, not the daemon's death.
  for (const int ignored : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(ignored, SIG_IGN));

  absl::StatusOr<std::unique_ptr<Daemon>> daemon = Daemon::Start(options);
  if (!daemon.ok()) {
    spdlog::error("{}", std::string(daemon.status().message()));
    return kFailure;
  }
  const std::string host = options.listen_address.substr(0, options.listen_address.rfind(':'));
  spdlog::info("fabtrackd {} on {}", FABTRACK_VERSION, Quote(options.database_path));
  spdlog::info("listening on {}:{}", host, (*daemon)->port());

  int signal = 0;
  sigwait(&stop_signals, &signal);
  spdlog::info("stopping");
  daemon->reset();
  spdlog::info("stopped");
  return 0;
}

int Main(int argc, char** argv) {
  Flags flags;
  CLI::App app("The fabtrack daemon: SEMI E10 histories and metrics over gRPC.", "fabtrackd");
  app.footer("Example:\n  fabtrackd --db fab.db --listen 127.0.0.1:7410");
  app.set_version_flag("--version", "fabtrackd " FABTRACK_VERSION);
  const auto add = [&](const char* name, std::string& value, const char* type, const char* help) {
    app.add_option(name, value, help)->type_name(type);
  };
  add("--db", *flags.overrides.mutable_db(), "FILE", "The database, created if it is missing");
  add("--listen", *flags.overrides.mutable_listen(), "HOST:PORT", "For gRPC (127.0.0.1:7410)");
  add("--http", *flags.overrides.mutable_http(), "off", "No HTTP is served");
  add("--future-margin", flags.future_margin, "DURATION", "How far ahead an event may be (5m)");
  add("--config", flags.config_path, "FILE", "A YAML file of settings, which flags outrank");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }

  const absl::StatusOr<DaemonOptions> options = ReadOptions(flags);
  if (!options.ok()) {
    std::cerr << "fabtrackd: " << options.status().message() << "\n";
    return kWrongUsage;
  }
  spdlog::set_default_logger(spdlog::stderr_color_mt("fabtrackd"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %^%l%$ %v", spdlog::pattern_time_type::utc);
  return Serve(*options);
}

}  // namespace
}  // namespace fabtrack::server

int main(int argc, char** argv) {
  try {
    return fabtrack::server::Main(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "fabtrackd: " << error.what() << "\n";
    return fabtrack::server::kFailure;
  }
}
