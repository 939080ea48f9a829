// What a running command has to work with: the global options, a connection to the daemon, and the
// streams to write to. Each run of a command gets one Context.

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

// The value of --format. kTable is the one for people to read.
enum class Format { kTable, kCsv, kJson };

// The options that every command takes.
struct GlobalOptions {
  std::string server = "127.0.0.1:7410";
  // Whether the user gave --server, as opposed to leaving `server` at its default.
  bool server_is_named = false;
  bool stale_reads = false;  // Whether the user gave --stale.
  // The file of --db. If it is not empty, the daemon's services run in this process, on that file.
  std::string database;
  Format format = Format::kTable;
  // The TLS options. The token is left empty here, and read only when a command connects.
  Credentials credentials;
  // The file of --token-file. If it is empty, the token is the value of FABTRACK_TOKEN, if any.
  std::string token_file;
};

// Where a command writes; in the real program, standard output and standard error.
struct Console {
  std::ostream& out;             // Results.
  std::ostream& err;             // Warnings, progress and errors.
  bool colour = false;           // Whether `out` should get colours.
  bool err_is_terminal = false;  // Whether a line on `err` can be written over.
};

// A Context is for one thread. The streams of its Console must outlive it.
class Context {
 public:
  Context(GlobalOptions options, Console console)
      : options_(std::move(options)), console_(console) {}

  // Returns a client of the daemon at --server, or of services started in this process on the file
  // of --db. Later calls return the same connection, so only the first one's `if_missing` counts.
  // Success does not show that a daemon is there: only the first RPC does.
  absl::StatusOr<Client> Connect(IfMissing if_missing = IfMissing::kRefuse);

  // Like Connect, for work that needs no stored data, such as simulating a line from a file. With
  // neither --server nor --db, the services run in this process on a temporary, empty database. A
  // file of --db that does not exist is created.
  absl::StatusOr<Client> ConnectOrStandAlone();

  // Whether the services run in this process, and not in a separate daemon.
  bool hosts_services() const { return !options_.database.empty() || stands_alone_; }
  Format format() const { return options_.format; }
  std::ostream& out() const { return console_.out; }
  std::ostream& err() const { return console_.err; }
  bool colour() const { return console_.colour; }
  bool err_is_terminal() const { return console_.err_is_terminal; }

  // Writes "warning: " and `message` as one line to err(), with control characters made harmless.
  void Warn(absl::string_view message) const;

  // For a command that acts on one node's file, once it has done so. If --server has several
  // addresses, this warns that only the node in use was `treated`, such as "checked".
  void WarnIfOneOfSeveralNodes(absl::string_view treated) const;

  // Flushes out(), and fails if anything written to it was lost, as on a full disk. RunCommandLine
  // calls it after every command.
  absl::Status Flush() const;

 private:
  GlobalOptions options_;
  Console console_;
  std::optional<Client> client_;
  bool stands_alone_ = false;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_CONTEXT_H_
