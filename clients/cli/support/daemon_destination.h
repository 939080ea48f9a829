// Lets an import send its events to a daemon, and wait for one that is being restarted.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_DAEMON_DESTINATION_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_DAEMON_DESTINATION_H_

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "clients/cpp/client.h"
#include "clients/cpp/patience.h"
#include "import/destination.h"

namespace fabtrack::cli {

class DaemonDestination : public importing::Destination {
 public:
  DaemonDestination(Client client, Patience patience)
      : client_(std::move(client)), patience_(std::move(patience)) {}

  absl::StatusOr<v1::CheckEventsResponse> Check(
      const v1::CheckEventsRequest& request) const override;
  absl::StatusOr<v1::CheckEventsResponse> TryCheck(
      const v1::CheckEventsRequest& request) const override;
  absl::StatusOr<v1::Effect> Preview(const v1::PreviewImportRequest& request) const override;
  std::vector<v1::Import> LatestImports() const override;
  absl::StatusOr<int64_t> Start(const importing::ImportDetails& details) const override;
  absl::StatusOr<v1::FinishImportResponse> Finish(
      const v1::FinishImportRequest& request) const override;
  std::unique_ptr<importing::BatchStream> OpenStream(OnAck on_ack) const override;

 private:
  Client client_;
  Patience patience_;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_DAEMON_DESTINATION_H_
