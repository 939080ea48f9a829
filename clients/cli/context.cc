#include "clients/cli/context.h"

#include "clients/cli/command.h"
#include "clients/cli/output/text.h"

namespace fabtrack::cli {

absl::StatusOr<Client> Context::Connect(IfMissing /*if_missing*/) {
  if (client_) return *client_;
  if (!options_.database.empty()) return UsageError("this build takes only --server");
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
