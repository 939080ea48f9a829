// The only file of the command line that includes CLI11, which is slow to compile.

#include "clients/cli/support/command_line.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "CLI/App.hpp"
#include "CLI/Config.hpp"
#include "CLI/Formatter.hpp"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "clients/cli/support/text.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {
namespace {

using Values = std::map<std::string, std::vector<std::string>>;

// CLI11 takes "[A,B]" for a list and drops the brackets. A first byte that no real argument can
// have keeps such a word whole.
std::string Shield(const std::string& word) { return word.starts_with('[') ? '\0' + word : word; }
std::string Unshield(const std::string& word) {
  return word.substr(word.starts_with('\0') ? 1 : 0);
}

std::vector<Parameter> GlobalParameters() {
  return {
      {"--server", "HOST:PORT",
       "The daemon, or a cluster's nodes joined by commas; by default " + GlobalOptions().server},
      {"--stale", "", "Let a node answer from what it has, even with no quorum"},
      {"--db", "FILE", "Work on this database file, with no daemon"},
      {"--format", "FORMAT", "table (the default), csv or json"},
      {"--token-file", "FILE", "Holds the token; by default it is in FABTRACK_TOKEN"},
      {"--tls-ca", "FILE", "Use TLS, and trust this authority's certificate"},
      {"--tls-cert", "FILE", "The client certificate, for mutual TLS"},
      {"--tls-key", "FILE", "The client certificate's key"},
      {"--allow-insecure", "", "Send the token without TLS even beyond loopback"},
  };
}

CLI::Option* Declare(const Parameter& parameter, CLI::App& app) {
  const bool positional = !absl::StartsWith(parameter.name, "-");
  if (!positional && parameter.value_name.empty()) {
    return app.add_flag(parameter.name)->description(parameter.help)->disable_flag_override();
  }
  CLI::Option* option = app.add_option(parameter.name, CLI::callback_t(), parameter.help);
  option->type_name(parameter.value_name)->required(parameter.required);
  if (parameter.repeated) option->take_all();
  if (parameter.repeated && positional) option->expected(1, -1)->allow_extra_args();
  return option;
}

// Every level declares the global options, so that they may stand anywhere and are in every help.
void Declare(const Command& command, CLI::App& app) {
  for (const Parameter& parameter : command.parameters) Declare(parameter, app);
  for (const Parameter& parameter : GlobalParameters()) {
    Declare(parameter, app)->group("Global options");
  }
  app.footer("Example:\n  " + absl::StrReplaceAll(command.example, {{"\n", "\n  "}}) + "\n");
  app.require_subcommand(0, 1);
  for (const Command& subcommand : command.subcommands) {
    Declare(subcommand,
            *app.add_subcommand(subcommand.name, subcommand.summary)->group("Commands"));
  }
}

absl::Status Collect(const std::vector<Parameter>& parameters, const CLI::App& app,
                     Values& values) {
  for (const Parameter& parameter : parameters) {
    const std::vector<std::string>& given = app.get_option(parameter.name)->results();
    if (given.empty()) continue;
    // Protobuf would send text that is not UTF-8, and the daemon could not say what is wrong with
    // it. A path may have any bytes.
    const bool is_path = parameter.name == "FILE" || parameter.value_name == "FILE";
    if (!is_path && !std::ranges::all_of(given, IsUtf8)) {
      return UsageError(absl::StrCat(parameter.name, " is not valid UTF-8; check the terminal"));
    }
    std::vector<std::string>& all = values[parameter.name];
    std::ranges::transform(given, std::back_inserter(all), Unshield);
    if (all.size() > 1 && !parameter.repeated) {
      return UsageError(absl::StrCat(parameter.name, " is given more than once"));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<GlobalOptions> ReadGlobalOptions(const Arguments& arguments) {
  if (arguments.Has("--server") && arguments.Has("--db")) {
    return UsageError("give --server or --db, not both");
  }
  GlobalOptions options;
  options.server = arguments.Get("--server", options.server);
  options.server_is_named = arguments.Has("--server");
  options.stale_reads = arguments.Has("--stale");
  options.database = arguments.Get("--db");
  options.token_file = arguments.Get("--token-file");
  options.credentials = {.ca_file = arguments.Get("--tls-ca"),
                         .certificate_file = arguments.Get("--tls-cert"),
                         .key_file = arguments.Get("--tls-key"),
                         .allow_insecure = arguments.Has("--allow-insecure")};
  // An unset shell variable must not send the command to the default daemon, or turn TLS off.
  for (const Parameter& parameter : GlobalParameters()) {
    if (parameter.value_name == "FILE" && arguments.Has(parameter.name) &&
        arguments.Get(parameter.name).empty()) {
      return UsageError(absl::StrCat(parameter.name, " needs a file"));
    }
  }

  const std::map<std::string, Format> formats = {
      {"table", Format::kTable}, {"csv", Format::kCsv}, {"json", Format::kJson}};
  const auto format = formats.find(arguments.Get("--format", "table"));
  if (format == formats.end()) return UsageError("--format must be table, csv or json");
  options.format = format->second;
  return options;
}

// Turns "grounds: say why" into "--why: say why". A field also stands for those within it.
absl::Status NameParameter(const Command& command, const absl::Status& status) {
  const absl::string_view message = status.message();
  const absl::string_view path = message.substr(0, message.find(": "));
  if (path.size() == message.size() || absl::StrContains(path, ' ')) return status;
  for (const Parameter& parameter : command.parameters) {
    if (parameter.field.empty()) continue;
    if (path == parameter.field || absl::StartsWith(path, parameter.field + ".")) {
      return {status.code(), absl::StrCat(parameter.name, message.substr(path.size()))};
    }
  }
  return status;
}

// Follows the parsed command line down to the command that it names, and runs that.
absl::Status Run(const Command& command, const CLI::App& app, Values values, Console console) {
  RETURN_IF_ERROR(Collect(GlobalParameters(), app, values));
  RETURN_IF_ERROR(Collect(command.parameters, app, values));
  for (const Command& subcommand : command.subcommands) {
    const CLI::App& sub_app = *app.get_subcommand(subcommand.name);
    if (sub_app.parsed()) return Run(subcommand, sub_app, std::move(values), console);
  }
  if (!command.run) {
    console.err << app.help();
    return UsageError("a command is needed");
  }
  const Arguments arguments(std::move(values));
  ASSIGN_OR_RETURN(GlobalOptions options, ReadGlobalOptions(arguments));
  Context context(std::move(options), console);
  absl::Status status = NameParameter(command, command.run(arguments, context));
  status.Update(context.Flush());
  return status;
}

absl::Status ParseAndRun(const Command& program, const std::vector<std::string>& words,
                         CLI::App& app, Console console) {
  std::vector<std::string> last_first(words.size());
  std::ranges::transform(words, last_first.rbegin(), Shield);
  try {
    app.parse(last_first);
  } catch (const CLI::Success& help_or_version) {
    app.exit(help_or_version, console.out, console.err);
    return Context({}, console).Flush();
  } catch (const CLI::ParseError& error) {
    return UsageError(error.what());
  }
  return Run(program, app, {}, console);
}

// Returns as much of the command's name as was understood, such as "fabtrack metrics".
std::string NameSoFar(const CLI::App& app) {
  const std::vector<CLI::App*> chosen = app.get_subcommands();
  return chosen.empty() ? app.get_name() : absl::StrCat(app.get_name(), " ", NameSoFar(*chosen[0]));
}

}  // namespace

int RunCommandLine(const Command& program, const std::string& version,
                   const std::vector<std::string>& words, Console console) {
  CLI::App app(program.summary, program.name);
  app.set_version_flag("--version", absl::StrCat(program.name, " ", version));
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  Declare(program, app);

  const absl::Status status = ParseAndRun(program, words, app, console);
  if (status.ok()) return 0;
  console.err << program.name << ": ";
  for (const absl::string_view line : absl::StrSplit(status.message(), '\n')) {
    console.err << Printable(line) << '\n';
  }
  if (!IsUsageError(status)) return 1;
  console.err << "See `" << NameSoFar(app) << " --help`.\n";
  return 2;
}

}  // namespace fabtrack::cli
