#include "clients/cli/support/daemon_destination.h"

#include "clients/cpp/resending_stream.h"

namespace fabtrack::cli {
namespace {

class DaemonStream : public importing::BatchStream {
 public:
  DaemonStream(const Client& client, const Patience& patience, ResendingStream::OnAck on_ack)
      : stream_(client, patience, std::move(on_ack)) {}

  absl::Status Send(v1::Batch& batch) override { return stream_.Send(batch); }
  absl::Status Flush() override { return stream_.Flush(); }

 private:
  ResendingStream stream_;
};

}  // namespace

absl::StatusOr<v1::CheckEventsResponse> DaemonDestination::Check(
    const v1::CheckEventsRequest& request) const {
  return CallPatiently<v1::CheckEventsResponse>(client_, patience_, request);
}

absl::StatusOr<v1::CheckEventsResponse> DaemonDestination::TryCheck(
    const v1::CheckEventsRequest& request) const {
  return client_.Call<v1::CheckEventsResponse>(request);
}

std::unique_ptr<importing::BatchStream> DaemonDestination::OpenStream(OnAck on_ack) const {
  return std::make_unique<DaemonStream>(client_, patience_, std::move(on_ack));
}

}  // namespace fabtrack::cli
