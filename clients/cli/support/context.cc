#include "clients/cli/support/context.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/support/command.h"
#include "clients/cli/support/text.h"
#include "core/base/status_macros.h"
#include "proto/support/credential_files.h"

namespace fabtrack::cli {

absl::StatusOr<Client> Context::Connect(IfMissing if_missing) {
  if (client_) return *client_;
  if (hosts_services()) {
    ASSIGN_OR_RETURN(
        client_, HostDaemon(options_.database, if_missing,
                            [this](const std::string& line) { err() << Printable(line) << '\n'; }));
    return *client_;
  }
  Credentials credentials = options_.credentials;
  ASSIGN_OR_RETURN(credentials.token, ReadToken(options_.token_file));
  const absl::StatusOr<Client> client = Client::Connect(options_.server, credentials);
  if (absl::IsInvalidArgument(client.status())) return UsageError(client.status().message());
  RETURN_IF_ERROR(client.status());
  return client_.emplace(options_.stale_reads ? client->WithStaleReads() : *client);
}

absl::StatusOr<Client> Context::ConnectOrStandAlone() {
  if (!options_.database.empty() || options_.server_is_named) return Connect(IfMissing::kCreate);
  stands_alone_ = true;
  return Connect(IfMissing::kActAsEmpty);
}

void Context::Warn(absl::string_view message) const {
  err() << "warning: " << Printable(message) << '\n';
}

void Context::WarnIfOneOfSeveralNodes(absl::string_view treated) const {
  if (!client_ || !absl::StrContains(options_.server, ',')) return;
  Warn(absl::StrCat("only the node at ", client_->address(), " was ", treated,
                    "; each has its own file, so give --server each address in turn"));
}

absl::Status Context::Flush() const {
  if (out().flush()) return absl::OkStatus();
  return absl::DataLossError("cannot write to standard output; the result is incomplete");
}

}  // namespace fabtrack::cli
