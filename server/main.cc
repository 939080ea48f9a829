// fabtrackd: reads its settings, then serves until SIGTERM or SIGINT. On SIGHUP it reads its
// callers and certificates again. `fabtrackd token` makes a token.

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <systemd/sd-daemon.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <exception>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"
#include "fabtrack/v1/config.pb.h"
#include "proto/support/address.h"
#include "proto/support/open_files.h"
#include "proto/support/time_text.h"
#include "proto/yaml/reader.h"
#include "server/access/token.h"
#include "server/base/settings.h"
#include "server/daemon.h"
#include "server/dashboard.h"

namespace fabtrack::server {
namespace {

constexpr int kFailure = 1;
constexpr int kWrongUsage = 2;

struct Flags {
  std::string config_path;
  std::string future_margin;
  std::string backup_every;
  v1::DaemonConfig overrides;
};

struct TokenFlags {
  std::string name;
  std::vector<std::string> roles;
  std::string path;
};

int Fail(const absl::Status& status, int exit_code) {
  std::cerr << "fabtrackd: " << status.message() << "\n";
  return exit_code;
}

absl::Status ReadDuration(absl::string_view flag, const std::string& text,
                          google::protobuf::Duration& key) {
  std::optional<absl::Duration> length = ParseDuration(text);
  // Abseil also takes forms such as "0" and "-5m", and the settings judge their range.
  if (absl::Duration other; !length && absl::ParseDuration(text, &other)) length = other;
  if (!length) return absl::InvalidArgumentError(absl::StrCat(flag, ": give a duration, like 5m"));
  key.set_seconds(absl::IDivDuration(*length, absl::Seconds(1), &*length));
  key.set_nanos(static_cast<int>(absl::ToInt64Nanoseconds(*length)));
  return absl::OkStatus();
}

absl::StatusOr<DaemonOptions> ReadOptions(const Flags& flags) {
  v1::DaemonConfig config;
  YamlSource source;
  if (!flags.config_path.empty()) {
    ASSIGN_OR_RETURN(source, ReadYamlFile(flags.config_path, config));
  }
  // Whoever removes the last caller means to shut them out, not to let everyone in.
  if (config.callers().empty() && source.lines.contains("callers")) {
    return source.Locate(absl::InvalidArgumentError(
        "callers: is empty; add one, or remove the key and restart to turn authentication off"));
  }
  // A node that took an empty key for none would store writes that no other node has.
  if (source.lines.contains("cluster")) config.mutable_cluster();
  config.MergeFrom(flags.overrides);
  if (!flags.future_margin.empty()) {
    RETURN_IF_ERROR(
        ReadDuration("--future-margin", flags.future_margin, *config.mutable_future_margin()));
  }
  if (!flags.backup_every.empty()) {
    RETURN_IF_ERROR(
        ReadDuration("--backup-every", flags.backup_every, *config.mutable_backup_every()));
  }
  absl::StatusOr<DaemonOptions> options = ToOptions(config);
  // Only these keys are sure to come from the file, and not from a flag.
  if (absl::StartsWith(options.status().message(), "callers") ||
      absl::StartsWith(options.status().message(), "cluster")) {
    return source.Locate(options.status());
  }
  return options;
}

// The token goes only to its file, so that no terminal or log keeps it.
int MakeToken(const TokenFlags& flags) {
  if (const absl::Status name = e10::CheckName(flags.name); !name.ok()) {
    return Fail(name, kWrongUsage);
  }
  const absl::StatusOr<std::string> hash = CreateTokenFile(flags.path);
  if (!hash.ok()) return Fail(hash.status(), kFailure);
  std::cerr << "The token is in " << flags.path << ". Put this under `callers:` in --config:\n";
  std::cout << "  - name: '" << absl::StrReplaceAll(flags.name, {{"'", "''"}}) << "'\n"
            << "    roles: [" << absl::StrJoin(flags.roles, ", ") << "]\n"
            << "    token_sha256: " << *hash << "\n";
  return std::cout.flush() ? 0 : Fail(absl::DataLossError("cannot write the entry"), kFailure);
}

int Serve(const Flags& flags, DaemonOptions options) {
  // Blocked before any thread starts, so that all inherit it and only sigwait takes them.
  sigset_t signals;
  sigemptyset(&signals);
  for (const int awaited : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, awaited);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  // A closed log pipe or a file-size limit then gives an error to handle, not the daemon's death.
  for (const int ignored : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(ignored, SIG_IGN));

  AllowManyConnections();
  options.web_files = DashboardFiles();
  if (options.cluster) options.cluster->version = FABTRACK_VERSION;
  options.upgrade_log = [](const std::string& line) { spdlog::info("{}", line); };
  absl::StatusOr<std::unique_ptr<Daemon>> daemon = Daemon::Start(options);
  if (!daemon.ok()) {
    spdlog::error("{}", std::string(daemon.status().message()));
    return kFailure;
  }
  spdlog::info("fabtrackd {} on {}", FABTRACK_VERSION, Quote(options.database_path));
  spdlog::info("TLS is {}; authentication is {}", options.tls.certificate.empty() ? "off" : "on",
               options.callers.empty() ? "off" : "on");
  if (options.cluster) {
    spdlog::info("node {} of cluster {}, with etcd at {}", options.cluster->node,
                 options.cluster->name, absl::StrJoin(options.cluster->etcd, ", "));
  }
  if (const auto http = ParseAddress(options.http_address); http.ok()) {
    spdlog::info("dashboard at {}://{}:{}/", options.tls.certificate.empty() ? "http" : "https",
                 http->host, (*daemon)->http_port());
  }
  // The daemon would not have started on an address that does not parse.
  spdlog::info("listening on {}:{}", ParseAddress(options.listen_address)->host, (*daemon)->port());
  sd_notify(0, "READY=1");

  for (int signal = 0; sigwait(&signals, &signal) == 0 && signal == SIGHUP;) {
    (*daemon)->Reload([&] { return ReadOptions(flags); });
  }
  sd_notify(0, "STOPPING=1");
  spdlog::info("stopping");
  daemon->reset();
  spdlog::info("stopped");
  return 0;
}

void Declare(Flags& flags, CLI::App& app) {
  // An unset shell variable must not turn TLS or authentication off.
  const auto not_empty = [](const std::string& value) { return value.empty() ? "is empty" : ""; };
  const auto add = [&](const char* name, std::string& value, const char* type, const char* help) {
    app.add_option(name, value, help)->type_name(type)->check(not_empty);
  };
  v1::DaemonConfig& keys = flags.overrides;
  add("--db", *keys.mutable_db(), "FILE", "The database, created if it is missing");
  add("--listen", *keys.mutable_listen(), "HOST:PORT", "For gRPC (127.0.0.1:7410)");
  add("--http", *keys.mutable_http(), "HOST:PORT|off",
      "For the dashboard, JSON and Prometheus (127.0.0.1:7411)");
  add("--banner", *keys.mutable_banner(), "TEXT", "A notice on every page of the dashboard");
  add("--future-margin", flags.future_margin, "DURATION", "How far ahead an event may be (5m)");
  add("--config", flags.config_path, "FILE", "A YAML file of settings, which flags outrank");
  add("--tls-cert", *keys.mutable_tls_cert(), "FILE", "Serve TLS with this certificate");
  add("--tls-key", *keys.mutable_tls_key(), "FILE", "The certificate's key");
  add("--tls-client-ca", *keys.mutable_tls_client_ca(), "FILE",
      "Require client certificates that this authority signed");
  add("--backup-dir", *keys.mutable_backup_dir(), "FOLDER", "Save backups here on a schedule");
  add("--backup-every", flags.backup_every, "DURATION", "How often to save one (1d)");
  app.add_option_function<int>(
         "--backup-keep", [&keys](int count) { keys.set_backup_keep(count); },
         "How many of the newest to keep (7)")
      ->type_name("N");
  app.add_flag_callback(
      "--allow-insecure", [&keys] { keys.set_allow_insecure(true); },
      "Listen beyond loopback even without TLS or authentication");
}

void Declare(TokenFlags& flags, CLI::App& app) {
  app.footer(
      "Example:\n  fabtrackd token mes --roles ingest,read --out mes.token >> fabtrackd.yaml");
  app.add_option("NAME", flags.name, "The caller, as the journal will name it")->required();
  app.add_option("--roles", flags.roles, "What the caller may do, joined by commas")
      ->required()
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember({"ingest", "read", "plan", "admin"}));
  app.add_option("--out", flags.path, "A new file for the token")->type_name("FILE")->required();
}

int Main(int argc, char** argv) {
  CLI::App app("The fabtrack daemon: SEMI E10 histories and metrics over gRPC and HTTP.",
               "fabtrackd");
  app.footer("Example:\n  fabtrackd --db fab.db --listen 127.0.0.1:7410");
  app.set_version_flag("--version", "fabtrackd " FABTRACK_VERSION);
  Flags flags;
  Declare(flags, app);
  TokenFlags token_flags;
  CLI::App& token = *app.add_subcommand("token", "Make a token, and print its entry for --config");
  Declare(token_flags, token);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }

  if (token.parsed()) return MakeToken(token_flags);

  const absl::StatusOr<DaemonOptions> options = ReadOptions(flags);
  if (!options.ok()) return Fail(options.status(), kWrongUsage);
  spdlog::set_default_logger(spdlog::stderr_color_mt("fabtrackd"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %^%l%$ %v", spdlog::pattern_time_type::utc);
  return Serve(flags, *options);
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
