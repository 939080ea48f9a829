#include "clients/cli/context.h"

#include "clients/cli/command.h"
#include "clients/cli/output/text.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {

absl::StatusOr<Client> Context::Connect(IfMissing if_missing) {
  if (client_) return *client_;
  if (hosts_services()) {
    ASSIGN_OR_RETURN(client_, HostDaemon(options_.database, if_missing));
    return *client_;
  }
  const absl::StatusOr<Client> client = Client::Connect(options_.server);
  if (!client.ok()) return UsageError(client.status().message());
  return client_.emplace(*client);
}

void Context::Warn(absl::string_view message) const {
  err() << "warning: " << Printable(message) << '\n';
}

absl::Status Context::Flush() const {
  if (out().flush()) return absl::OkStatus();
  return absl::DataLossError("cannot write to standard output; the result is incomplete");
}

}  // namespace fabtrack::cli
