// The way that every correction takes into the journal. Working one out may mean reading millions
// of events, which must not hold up hosts. So it is planned on a snapshot, and then stored in a
// writer's turn if the plant and the other corrections have not changed meanwhile. If they have, it
// is planned again.

#ifndef FABTRACK_SERVER_SERVICES_CORRECTION_STEP_H_
#define FABTRACK_SERVER_SERVICES_CORRECTION_STEP_H_

#include <functional>
#include <optional>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/correction.pb.h"
#include "server/services/call.h"
#include "server/wire/common.h"
#include "server/wire/correction.h"
#include "storage/corrections.h"

namespace fabtrack::server {

// What a correction is planned on.
struct CorrectionBasis {
  Snapshot snapshot;
  storage::Corrections corrections;
};

// Fails if the histories have stopped, since a correction could then not be checked.
absl::StatusOr<CorrectionBasis> ReadCorrectionBasis(const Call& call);

struct CorrectionPlan {
  storage::Record::Content record;  // Of a correcting kind.
  Repeated<v1::Warning> warnings;

  // If set, it is called in the writer's turn, and gives the record to store in place of `record`.
  std::function<absl::StatusOr<storage::Record::Content>(Turn&)> bring_up_to_date;

  std::optional<storage::ImportEnd> import_end;  // To be stored in the same commit.
};

using CorrectionPlanner = absl::FunctionRef<absl::StatusOr<CorrectionPlan>(const CorrectionBasis&)>;

// Stores what `planner` plans, and returns once the histories show it. With `effect`, it stores
// nothing and fills that in.
absl::Status MakeCorrection(const Call& call, CorrectionPlanner planner, v1::Correction& correction,
                            Repeated<v1::Warning>& warnings, v1::Effect* effect);

// Answers any of the requests that have an author, grounds and `validate_only`.
template <typename Request, typename Response>
absl::Status AnswerCorrection(const Call& call, const Request& request, Response& response,
                              CorrectionPlanner planner) {
  RETURN_IF_ERROR(CheckSignatureOf(request));
  return MakeCorrection(call, planner, *response.mutable_correction(), *response.mutable_warnings(),
                        request.validate_only() ? response.mutable_effect() : nullptr);
}

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_CORRECTION_STEP_H_
