// What a running command has to work with: a daemon to ask and somewhere to write.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_CONTEXT_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_CONTEXT_H_

#include <optional>
#include <ostream>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "clients/cli/support/hosted_daemon.h"
#include "clients/cpp/client.h"

namespace fabtrack::cli {

enum class Format { kTable, kCsv, kJson };

// The options that every command takes.
struct GlobalOptions {
  std::string server = "127.0.0.1:7410";
  bool server_is_named = false;
  std::string database;  // If set, the services run in this process, on this file.
  Format format = Format::kTable;
  Credentials credentials;  // All but the token, which is read only when it is needed.
  std::string token_file;   // If empty, the token is that of FABTRACK_TOKEN, if any.
};

struct Console {
  std::ostream& out;             // Results.
  std::ostream& err;             // Warnings, progress and errors.
  bool colour = false;           // Whether `out` should get colours.
  bool err_is_terminal = false;  // Whether a line on `err` can be written over.
};

class Context {
 public:
  Context(GlobalOptions options, Console console)
      : options_(std::move(options)), console_(console) {}

  // The daemon of --server or --db. Nothing is opened until a command asks, and it is opened once.
  absl::StatusOr<Client> Connect(IfMissing if_missing = IfMissing::kRefuse);

  // For work that needs no stored data. With neither option, it runs on a scratch database.
  absl::StatusOr<Client> ConnectOrStandAlone();
  bool hosts_services() const { return !options_.database.empty() || stands_alone_; }
  Format format() const { return options_.format; }
  std::ostream& out() const { return console_.out; }
  std::ostream& err() const { return console_.err; }
  bool colour() const { return console_.colour; }
  bool err_is_terminal() const { return console_.err_is_terminal; }

  // Writes one line to err(), with any control characters made harmless.
  void Warn(absl::string_view message) const;

  // Fails if anything written to out() was lost. It is called after every command.
  absl::Status Flush() const;

 private:
  GlobalOptions options_;
  Console console_;
  std::optional<Client> client_;
  bool stands_alone_ = false;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_CONTEXT_H_
