#include "server/services/copy_limits.h"

#include <utility>

#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/scheduler/correction_index.h"
#include "server/scheduler/rulebook.h"
#include "server/services/paging.h"
#include "server/wire/program.h"

namespace fabtrack::server {

absl::Status ListLearnedLimits(const Call& call, const v1::ListLearnedLimitsRequest& request,
                               v1::ListLearnedLimitsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kLongRunning));
  RETURN_IF_ERROR(snapshot.failure);
  response.set_revision(snapshot.revision);
  Rulebook rulebook;
  RETURN_IF_ERROR(rulebook.Refresh(snapshot));
  ASSIGN_OR_RETURN(const EntityPage rest,
                   SelectEntities(snapshot, {}, {e10::kMaxEntities, page.token}));
  size_t bytes = 0;
  for (const e10::EntityId entity : rest.entities) {
    if (call.cancelled()) return Cancelled();
    // With no program, there are no given limits to outrank the learned ones.
    ASSIGN_OR_RETURN(const Rulebook::Limits limits,
                     rulebook.LimitsOf(entity, maintenance::NoProgram(), snapshot));
    if (limits.combined == nullptr || limits.combined->empty()) continue;
    const std::string& name = snapshot.catalog->NameOf(entity);
    if (std::cmp_equal(response.entities_size(), page.size) || bytes > kMaxPageBytes) {
      response.set_next_page_token(PageToken{name}.Encode());
      break;
    }
    v1::LearnedLimits& wire = *response.add_entities();
    wire.set_entity(name);
    ToWire(*limits.combined, *wire.mutable_limits());
    bytes += wire.ByteSizeLong();
  }
  return absl::OkStatus();
}

absl::Status SetLearnedLimits(const Call& call, const v1::SetLearnedLimitsRequest& request,
                              v1::SetLearnedLimitsResponse& response) {
  const v1::LearnedLimits& wire = request.learned();
  RETURN_IF_ERROR(Demand(!wire.limits().empty(), "learned.limits", "give at least one"));
  absl::StatusOr<health::Limits> limits = FromWire(wire.limits());
  RETURN_IF_ERROR(Within("learned", limits.status()));
  return call.tracker->Write([&](Turn& turn) -> absl::Status {
    ASSIGN_OR_RETURN(const e10::EntityId entity, FindEntity(turn.catalog(), wire.entity()));
    const storage::EntityLimits record = {FirstNameOf(entity, turn.catalog()), *limits};
    ASSIGN_OR_RETURN(const Revision revision, turn.Append(call.caller, record));
    response.set_revision(revision);
    return absl::OkStatus();
  });
}

}  // namespace fabtrack::server
