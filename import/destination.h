// Where an import sends its events. The importer knows no transport: the command line hands it a
// destination that calls a daemon.

#ifndef FABTRACK_IMPORT_DESTINATION_H_
#define FABTRACK_IMPORT_DESTINATION_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/ingest.pb.h"

namespace fabtrack::importing {

// Stores batches in the order in which they are sent. It belongs to one thread.
class BatchStream {
 public:
  virtual ~BatchStream() = default;

  // Takes the content of `batch` and leaves it empty. It need not wait for the ack.
  virtual absl::Status Send(v1::Batch& batch) = 0;

  // Waits until every batch has been acked.
  virtual absl::Status Flush() = 0;
};

// What is recorded about an import when it is opened.
struct ImportDetails {
  // Both may be empty, unless the import replaces another.
  std::string author;
  std::string grounds;
  // The import that this one replaces, or 0 for none.
  int64_t replaced_import_id = 0;
  std::vector<v1::ImportedFile> files;
};

// Its methods give UNAVAILABLE if the destination is away for longer than the user would wait.
class Destination {
 public:
  using OnAck = std::function<absl::Status(const v1::Ack& ack)>;

  virtual ~Destination() = default;

  // Says what storing the events would do, and stores nothing.
  virtual absl::StatusOr<v1::CheckEventsResponse> Check(
      const v1::CheckEventsRequest& request) const = 0;

  // As Check, but it does not wait for a destination that is away, and any thread may call it.
  virtual absl::StatusOr<v1::CheckEventsResponse> TryCheck(
      const v1::CheckEventsRequest& request) const = 0;

  // Says how storing the events would change the failures and downtime, and stores nothing. Returns
  // UNIMPLEMENTED if the destination is of a version that cannot tell, and PERMISSION_DENIED if the
  // caller may not see figures.
  virtual absl::StatusOr<v1::Effect> Preview(const v1::PreviewImportRequest& request) const = 0;

  // Returns the last hundred imports, the latest first; none if the caller may not list them.
  virtual std::vector<v1::Import> LatestImports() const = 0;

  // Opens an import, and returns its id. Returns UNIMPLEMENTED if the destination is of a version
  // whose imports have no ids.
  virtual absl::StatusOr<int64_t> Start(const ImportDetails& details) const = 0;

  virtual absl::StatusOr<v1::FinishImportResponse> Finish(
      const v1::FinishImportRequest& request) const = 0;

  // The stream calls `on_ack` within Send and Flush, once for each batch and in their order.
  virtual std::unique_ptr<BatchStream> OpenStream(OnAck on_ack) const = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_DESTINATION_H_
