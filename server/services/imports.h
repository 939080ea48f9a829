// The handlers of CorrectionService that open, close, preview and list imports. An import is one
// run of `fabtrack import`, and can be retracted or replaced as a whole.

#ifndef FABTRACK_SERVER_SERVICES_IMPORTS_H_
#define FABTRACK_SERVER_SERVICES_IMPORTS_H_

#include <string>

#include "fabtrack/v1/correction.pb.h"
#include "server/services/call.h"
#include "server/services/correction_step.h"

namespace fabtrack::server {

absl::Status StartImport(const Call& call, const v1::StartImportRequest& request,
                         v1::StartImportResponse& response);
absl::Status StartReplacement(const Call& call, const v1::StartReplacementRequest& request,
                              v1::StartReplacementResponse& response);
absl::Status FinishImport(const Call& call, const v1::FinishImportRequest& request,
                          v1::FinishImportResponse& response);
absl::Status PreviewImport(const Call& call, const v1::PreviewImportRequest& request,
                           v1::PreviewImportResponse& response);
absl::Status ListImports(const Call& call, const v1::ListImportsRequest& request,
                         v1::ListImportsResponse& response);

// Checks that the caller may send a batch of that import. Returns whether the batch is staged,
// which means that it counts only once the import replaces another.
absl::StatusOr<bool> CheckImportIsOpen(const Call& call, Revision id, Turn& turn);

// Plans the retraction of an import. `replacement` is the import that takes its place, or 0.
absl::StatusOr<CorrectionPlan> PlanImportRetraction(const Call& call, const CorrectionBasis& basis,
                                                    Revision id, Revision replacement,
                                                    const std::string& author,
                                                    const std::string& grounds);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_IMPORTS_H_
