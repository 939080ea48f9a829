// Reads the corrections that the audit listing and the workbook show.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_AUDIT_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_AUDIT_H_

#include "absl/status/statusor.h"
#include "clients/cli/support/listing.h"
#include "fabtrack/v1/correction.pb.h"

namespace fabtrack::cli {

// Reads all pages. A daemon of a version that knows no corrections has none.
inline absl::StatusOr<v1::ListCorrectionsResponse> ListAllCorrections(
    const Client& client, const v1::ListCorrectionsRequest& request) {
  // The list only grows at its end, so it is no cause for doubt if the journal moves on meanwhile.
  Doubts doubts;
  auto response = ListAll<v1::ListCorrectionsResponse>(client, request, doubts);
  if (absl::IsUnimplemented(response.status())) return v1::ListCorrectionsResponse();
  return response;
}

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_AUDIT_H_
