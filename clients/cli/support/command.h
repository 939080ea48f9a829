// How a command of `fabtrack` describes itself. To add one, write NAME_command.cc with a function
// that returns a Command, and list it in commands.h and main.cc.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_COMMAND_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_COMMAND_H_

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "clients/cli/support/context.h"

namespace fabtrack::cli {

// Something that a command takes.
struct Parameter {
  std::string name;        // "--from" for an option, "ENTITY" for a positional argument.
  std::string value_name;  // An option's value in the help, such as "TIME"; empty for a flag.
  std::string help;
  bool required = false;
  bool repeated = false;
};

// What the user gave, by Parameter::name.
class Arguments {
 public:
  explicit Arguments(std::map<std::string, std::vector<std::string>> values)
      : values_(std::move(values)) {}

  bool Has(const std::string& name) const { return values_.contains(name); }

  // The value, or `fallback` if none was given.
  std::string Get(const std::string& name, const std::string& fallback = "") const {
    return Has(name) ? values_.at(name).front() : fallback;
  }

  // The values of a repeated parameter, in order.
  std::vector<std::string> GetAll(const std::string& name) const {
    return Has(name) ? values_.at(name) : std::vector<std::string>();
  }

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

// A command has `run`, `subcommands` or both.
struct Command {
  std::string name;
  std::string summary;
  std::string example;  // One command line, or several.
  std::vector<Parameter> parameters;
  // An error is printed, and makes the exit code 1, or 2 if it came from UsageError.
  std::function<absl::Status(const Arguments&, Context&)> run;
  std::vector<Command> subcommands;
};

// An error that says that the command line itself is wrong.
absl::Status UsageError(absl::string_view message);
bool IsUsageError(const absl::Status& status);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_COMMAND_H_
