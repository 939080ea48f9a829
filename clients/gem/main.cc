// fabtrack-gem: takes states from tools over SECS/GEM and sends them to the daemon. `discover`
// lists what a tool offers, and `simulate` stands in for one.

// Boost 1.74's Asio uses std::exchange without including this.
#include <utility>
// The comment keeps the formatter from sorting these before it.
#include <spdlog/async.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <boost/asio/io_context.hpp>
#include <csignal>
#include <exception>
#include <iostream>
#include <optional>
#include <string>

#include "clients/cpp/client.h"
#include "clients/gem/config/config.h"
#include "clients/gem/gateway.h"
#include "clients/gem/host/discover.h"
#include "clients/gem/simulator/simulate.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "proto/support/address.h"
#include "proto/support/credential_files.h"
#include "proto/support/open_files.h"
#include "proto/support/time_text.h"

namespace fabtrack::gem {
namespace {

constexpr int kExitFailure = 1;
constexpr int kExitWrongUsage = 2;

// The log is written by a thread of its own, so that a stalled reader holds up no link.
void StartLog() {
  constexpr size_t kMaxWaitingLines = 16'384;
  spdlog::init_thread_pool(kMaxWaitingLines, 1);
  spdlog::set_default_logger(
      spdlog::create_async_nb<spdlog::sinks::stderr_color_sink_mt>("fabtrack-gem"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %^%l%$ %v", spdlog::pattern_time_type::utc);
}

// How a command has ended: `status`, and the exit code if that is an error.
struct Ending {
  absl::Status status;
  int exit_code = kExitFailure;
};

absl::StatusOr<Client> ClientFor(const Config& config) {
  Credentials credentials = config.credentials;
  ASSIGN_OR_RETURN(credentials.token, ReadToken(config.token_file));
  return Client::Connect(config.server, credentials);
}

Ending ServeTools(const std::string& config_path, bool trace) {
  if (config_path.empty()) {
    return {absl::InvalidArgumentError("give --config FILE or a command; see --help"),
            kExitWrongUsage};
  }
  absl::StatusOr<Config> config = ReadConfigFile(config_path);
  if (!config.ok()) return {config.status(), kExitWrongUsage};
  const absl::StatusOr<Client> client = ClientFor(*config);
  if (!client.ok()) return {At(config_path, client.status()), kExitWrongUsage};
  return {RunGateway(*std::move(config), *client, trace)};
}

Ending PrintDiscovery(const DiscoverOptions& options) {
  if (absl::Status name = CheckToolName(options.name); !name.ok()) return {name, kExitWrongUsage};
  boost::asio::io_context io;
  hsms::SystemClock clock(io);
  const absl::StatusOr<std::string> text = Discover(io, clock, options);
  if (!text.ok()) return {text.status()};
  std::cout << *text;
  return {std::cout.flush() ? absl::OkStatus() : absl::DataLossError("cannot write the output")};
}

CLI::Option* AddAddressOption(CLI::App& app, const std::string& name, Address& address,
                              const std::string& help) {
  const auto take = [name, &address](const std::string& text) {
    const absl::StatusOr<Address> parsed = ParseAddress(text);
    if (!parsed.ok()) throw CLI::ValidationError(name, std::string(parsed.status().message()));
    address = *parsed;
  };
  return app.add_option_function<std::string>(name, take, help)->type_name("HOST:PORT");
}

void AddDurationOption(CLI::App& app, const std::string& name, Micros& length,
                       const std::string& help) {
  const auto take = [name, &length](const std::string& text) {
    const std::optional<absl::Duration> parsed = ParseDuration(text);
    if (!parsed || *parsed < absl::Milliseconds(1) || *parsed > absl::Hours(24)) {
      throw CLI::ValidationError(name, "give a duration from 1ms to 1d, like 30s");
    }
    length = absl::ToInt64Microseconds(*parsed);
  };
  app.add_option_function<std::string>(name, take, help)->type_name("DURATION");
}

void AddDeviceIdOption(CLI::App& app, hsms::LinkOptions& link) {
  app.add_option("--device-id", link.device_id, "The tool's device ID (0)")
      ->check(CLI::Range(0, 32'767));
}

CLI::App& DeclareDiscover(CLI::App& parent, DiscoverOptions& options) {
  CLI::App& app = *parent.add_subcommand(
      "discover", "List a tool's variables, events and alarms, in a configuration to start from");
  app.footer("Example:\n  fabtrack-gem discover 127.0.0.1:5000 --name ETCH1 > gem.yaml");
  AddAddressOption(app, "ADDRESS", options.link.address, "Where the tool listens")->required();
  app.add_flag_callback(
      "--listen", [&options] { options.link.role = hsms::Role::kPassive; },
      "Listen at ADDRESS, for a tool that is the active side");
  AddDeviceIdOption(app, options.link);
  app.add_option("--name", options.name, "The tool's name in fabtrack (TOOL1)");
  app.add_option("--encoding", options.encoding, "The encoding of the tool's texts (UTF-8)");
  AddDurationOption(app, "--timeout", options.link.timeouts.t3,
                    "How long to wait for each reply (10s)");
  app.add_flag("--trace", options.trace, "Log every message as SML");
  return app;
}

CLI::App& DeclareSimulate(CLI::App& parent, simulator::SimulateOptions& options) {
  CLI::App& app = *parent.add_subcommand("simulate", "Run a simulated cluster tool");
  app.footer("Example:\n  fabtrack-gem simulate --listen 127.0.0.1:5000 --wafer-time 5s");
  CLI::Option* const listening = AddAddressOption(app, "--listen", options.link.address,
                                                  "Where to wait for a host (127.0.0.1:5000)");
  AddAddressOption(app, "--connect", options.link.address, "Connect to a host that listens here")
      ->excludes(listening)
      ->each([&options](const std::string&) { options.link.role = hsms::Role::kActive; });
  AddDeviceIdOption(app, options.link);
  app.add_option("--tools", options.tools, "How many tools, on the ports that follow (1)")
      ->check(CLI::Range(1, simulator::kMaxSimulatedTools));
  AddDurationOption(app, "--wafer-time", options.wafer_time, "The mean time of a wafer (20s)");
  app.add_option("--seed", options.seed, "The seed of its random numbers (1)");
  return app;
}

int Main(int argc, char** argv) {
  CLI::App app("The SECS/GEM gateway of fabtrack: states straight from the tools.", "fabtrack-gem");
  app.footer("Example:\n  fabtrack-gem --config gem.yaml");
  app.set_version_flag("--version", "fabtrack-gem " FABTRACK_VERSION);
  app.require_subcommand(0, 1);
  std::string config_path;
  bool trace = false;
  CLI::Option* const config =
      app.add_option("--config", config_path, "The YAML file of tools and settings")
          ->type_name("FILE");
  app.add_flag("--trace", trace, "Log every message as SML");
  DiscoverOptions discover_options;
  const CLI::App& discover = DeclareDiscover(app, discover_options);
  simulator::SimulateOptions simulate_options;
  const CLI::App& simulate = DeclareSimulate(app, simulate_options);
  try {
    app.parse(argc, argv);
    if (config->count() > 0 && !app.get_subcommands().empty()) {
      throw CLI::ValidationError("--config", "it goes with no command");
    }
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kExitWrongUsage;
  }
  discover_options.trace = discover_options.trace || trace;

  // A closed log pipe or a file-size limit then gives an error to handle, and not a sudden death.
  for (const int ignored : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(ignored, SIG_IGN));
  AllowManyConnections();
  StartLog();
  Ending ending;
  if (discover.parsed()) {
    ending = PrintDiscovery(discover_options);
  } else if (simulate.parsed()) {
    ending.status = simulator::Simulate(simulate_options);
  } else {
    ending = ServeTools(config_path, trace);
  }
  spdlog::shutdown();
  if (ending.status.ok()) return 0;
  std::cerr << "fabtrack-gem: " << WithKeysForFlags(ending.status.message()) << "\n";
  return ending.exit_code;
}

}  // namespace
}  // namespace fabtrack::gem

int main(int argc, char** argv) {
  try {
    return fabtrack::gem::Main(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "fabtrack-gem: " << error.what() << "\n";
    return fabtrack::gem::kExitFailure;
  }
}
