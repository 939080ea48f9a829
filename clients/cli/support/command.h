// How a command of `fabtrack` describes itself: its name, help and parameters, and the function
// that runs it. docs/contributing.md says how to add one.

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

namespace fabtrack::v1 {
class Result;
}  // namespace fabtrack::v1

namespace fabtrack::cli {

// An option, a flag or a positional argument that a command takes.
struct Parameter {
  std::string name;        // "--from" for an option, "ENTITY" for a positional argument.
  std::string value_name;  // An option's value in the help, such as "TIME"; empty for a flag.
  std::string help;
  bool required = false;
  // Whether it may be given more than once. Read all its values with Arguments::GetAll.
  bool repeated = false;
  // The field of the API that takes the value, such as "grounds". A daemon's error that starts with
  // it is shown with `name` in its place.
  std::string field;
};

// The values that the user gave on the command line. They are looked up by Parameter::name, as in
// `Get("--from")` or `GetAll("ENTITY")`. Use Has to test a flag.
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

// How the result of one kind of job is written, by its own command and by `fabtrack jobs show`.
struct JobOutput {
  std::string kind;  // The name of its field in v1::Result.
  std::function<absl::Status(const v1::Result&, const Context&)> write;
};

// A command has `run`, `subcommands` or both. For example, `jobs` runs by itself and also has the
// subcommand `jobs show`.
struct Command {
  std::string name;
  std::string summary;
  std::string example;  // One command line, or several.
  std::vector<Parameter> parameters;
  // Does the command's work. An error that it returns is printed, and makes the exit code 1, or 2
  // if the error came from UsageError.
  std::function<absl::Status(const Arguments&, Context&)> run;
  std::vector<Command> subcommands;
  std::vector<JobOutput> job_outputs;  // For the kinds of job that it or its subcommands create.
};

// Makes an error that says that the command line itself is wrong. It is INVALID_ARGUMENT with a
// mark that IsUsageError looks for. A new status made from its code and message loses the mark.
absl::Status UsageError(absl::string_view message);
bool IsUsageError(const absl::Status& status);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_COMMAND_H_
