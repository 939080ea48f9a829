#include "clients/cli/support/daemon_destination.h"

#include <cstddef>
#include <string>

#include "clients/cli/support/old_daemon.h"
#include "clients/cli/support/text.h"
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

// A path may have any bytes and be long, but the API takes 2,000 bytes of UTF-8.
std::string RecordedName(const std::string& path) {
  constexpr size_t kMaxNameBytes = 2'000;
  const std::string whole = Printable(path);
  return whole.size() <= kMaxNameBytes ? whole : Printable(path.substr(path.rfind('/') + 1));
}

template <class Response, class Request>
absl::StatusOr<int64_t> OpenImport(const Client& client, const Patience& patience,
                                   const importing::ImportDetails& details, Request request) {
  request.set_author(details.author);
  request.set_grounds(details.grounds);
  for (const v1::ImportedFile& file : details.files) {
    (*request.add_files() = file).set_name(RecordedName(file.name()));
  }
  // An attempt whose answer is lost leaves an empty import behind, which changes no figure.
  ASSIGN_OR_RETURN(const auto response, CallPatiently<Response>(client, patience, request));
  return response.id();
}

}  // namespace

absl::StatusOr<v1::CheckEventsResponse> DaemonDestination::Check(
    const v1::CheckEventsRequest& request) const {
  return CallPatiently<v1::CheckEventsResponse>(client_, patience_, request);
}

absl::StatusOr<v1::CheckEventsResponse> DaemonDestination::TryCheck(
    const v1::CheckEventsRequest& request) const {
  return client_.Call<v1::CheckEventsResponse>(request);
}

absl::StatusOr<v1::Effect> DaemonDestination::Preview(
    const v1::PreviewImportRequest& request) const {
  const auto response = CallPatiently<v1::PreviewImportResponse>(client_, patience_, request);
  RETURN_IF_ERROR(ExplainOldDaemon(response.status()));
  return response->effect();
}

std::vector<v1::Import> DaemonDestination::LatestImports() const {
  v1::ListImportsRequest request;
  request.set_page_size(100);
  const auto response = client_.Call<v1::ListImportsResponse>(request);
  if (!response.ok()) return {};
  return {response->imports().begin(), response->imports().end()};
}

absl::StatusOr<int64_t> DaemonDestination::Start(const importing::ImportDetails& details) const {
  v1::StartReplacementRequest replacement;
  replacement.set_replaced_import_id(details.replaced_import_id);
  const absl::StatusOr<int64_t> id =
      details.replaced_import_id == 0
          ? OpenImport<v1::StartImportResponse>(client_, patience_, details,
                                                v1::StartImportRequest())
          : OpenImport<v1::StartReplacementResponse>(client_, patience_, details, replacement);
  RETURN_IF_ERROR(ExplainOldDaemon(id.status()));
  return *id;
}

absl::StatusOr<v1::FinishImportResponse> DaemonDestination::Finish(
    const v1::FinishImportRequest& request) const {
  return CallPatiently<v1::FinishImportResponse>(client_, patience_, request);
}

std::unique_ptr<importing::BatchStream> DaemonDestination::OpenStream(OnAck on_ack) const {
  return std::make_unique<DaemonStream>(client_, patience_, std::move(on_ack));
}

}  // namespace fabtrack::cli
