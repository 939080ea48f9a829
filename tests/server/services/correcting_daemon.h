// A test daemon with short ways to import, to correct and to list.

#ifndef FABTRACK_TESTS_SERVER_SERVICES_CORRECTING_DAEMON_H_
#define FABTRACK_TESTS_SERVER_SERVICES_CORRECTING_DAEMON_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/correction.pb.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {

// Each `fields` is the inside of a YAML map. The author and the grounds are added.
class CorrectingDaemon : public TestDaemon {
 public:
  template <class Response, class Request>
  absl::StatusOr<Response> Signed(const std::string& fields) const {
    return Ask<Response, Request>("{author: day shift, grounds: a slip, " + fields + "}");
  }

  auto Retract(const std::string& fields) const {
    return Signed<v1::RetractResponse, v1::RetractRequest>(fields);
  }
  auto Rename(const std::string& fields) const {
    return Signed<v1::RenameEntityResponse, v1::RenameEntityRequest>(fields);
  }
  auto Merge(const std::string& fields) const {
    return Signed<v1::MergeEntityResponse, v1::MergeEntityRequest>(fields);
  }
  auto Remove(const std::string& fields) const {
    return Signed<v1::RemoveEntityResponse, v1::RemoveEntityRequest>(fields);
  }
  auto Retire(const std::string& fields) const {
    return Signed<v1::RetireEntityResponse, v1::RetireEntityRequest>(fields);
  }
  auto Revoke(int64_t id) const {
    return Signed<v1::RevokeCorrectionResponse, v1::RevokeCorrectionRequest>(
        absl::StrCat("id: ", id));
  }
  auto RetractImport(int64_t id) const {
    return Retract(absl::StrCat("selection: {import_id: ", id, "}"));
  }

  int64_t Amend(const std::string& fields) const {
    return Require(Ask<v1::CreateAmendmentResponse, v1::CreateAmendmentRequest>(
                       "amendment: {author: night shift, grounds: the logbook, " + fields + "}"))
        .amendment()
        .id();
  }

  // Opens an import, or a replacement of the import `replaced`.
  int64_t Start(int64_t replaced = 0) const {
    if (replaced == 0) return Require(Ask<v1::StartImportResponse, v1::StartImportRequest>()).id();
    return Require(Signed<v1::StartReplacementResponse, v1::StartReplacementRequest>(
                       absl::StrCat("replaced_import_id: ", replaced)))
        .id();
  }

  absl::Status SendFor(int64_t import_id, const std::vector<v1::Event>& events) const {
    v1::SendBatchRequest request;
    request.mutable_batch()->set_import_id(import_id);
    request.mutable_batch()->mutable_events()->Add(events.begin(), events.end());
    return client().Call<v1::SendBatchResponse>(request).status();
  }

  auto Finish(int64_t id) const {
    return Ask<v1::FinishImportResponse, v1::FinishImportRequest>(absl::StrCat("id: ", id));
  }

  int64_t Import(const std::vector<v1::Event>& events, int64_t replaced = 0) const {
    const int64_t id = Start(replaced);
    Require(SendFor(id, events));
    Require(Finish(id));
    return id;
  }

  v1::ListStatusesResponse Statuses() const {
    return Require(Ask<v1::ListStatusesResponse, v1::ListStatusesRequest>());
  }

  std::vector<std::string> Entities() const {
    const v1::ListStatusesResponse all = Statuses();
    std::vector<std::string> names;
    for (const v1::EntityStatus& status : all.statuses()) names.push_back(status.entity());
    return names;
  }
};

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SERVER_SERVICES_CORRECTING_DAEMON_H_
