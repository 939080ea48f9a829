#include "server/jobs/health_study.h"

#include "absl/strings/str_cat.h"
#include "core/base/text.h"

namespace fabtrack::server {

absl::Status OpenStudy(const std::string& name, Tracker& tracker, HealthStudy& study) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, tracker.Read());
  RETURN_IF_ERROR(study.rulebook.Refresh(snapshot));
  ASSIGN_OR_RETURN(study.program, study.rulebook.FindProgram(name));
  if (!study.program->health) {
    return absl::FailedPreconditionError(
        absl::StrCat("program: ", Quote(name), " has no `health` in the plant file"));
  }
  study.members = study.rulebook.MembersOf(*study.program, *snapshot.catalog, snapshot.now);
  study.basis = study.rulebook.BasisOf(*study.program, study.members, *snapshot.catalog);
  return absl::OkStatus();
}

}  // namespace fabtrack::server
