#include "server/services/learn_limits.h"

#include <set>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "server/scheduler/learned_limits.h"
#include "server/scheduler/rulebook.h"
#include "server/services/paging.h"
#include "server/wire/program.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxLearnedLimits = 200'000;  // In one call.

absl::StatusOr<std::set<e10::EntityId>> LearnersOf(const v1::LearnLimitsRequest& request,
                                                   const Snapshot& snapshot) {
  RETURN_IF_ERROR(CheckEntityCount(request.entities()));
  RETURN_IF_ERROR(Demand(request.entities().empty() != request.program().empty(), "entities",
                         "give either entities or a program"));
  std::set<e10::EntityId> learners;
  for (const std::string& name : request.entities()) {
    ASSIGN_OR_RETURN(const e10::EntityId entity, FindEntity(*snapshot.catalog, name));
    learners.insert(entity);
  }
  if (!learners.empty()) return learners;
  Rulebook rulebook;
  RETURN_IF_ERROR(rulebook.Refresh(snapshot));
  ASSIGN_OR_RETURN(const maintenance::Program* program, rulebook.FindProgram(request.program()));
  const auto members = rulebook.MembersOf(*program, *snapshot.catalog, snapshot.now);
  return std::set(members.begin(), members.end());
}

absl::StatusOr<std::vector<storage::EntityLimits>> LearnAll(const Call& call,
                                                            const v1::LearnLimitsRequest& request,
                                                            v1::LearnLimitsResponse& response) {
  ASSIGN_OR_RETURN(const Period period, FromWire("period", request.period()));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kLongRunning));
  RETURN_IF_ERROR(snapshot.failure);
  ASSIGN_OR_RETURN(const std::set<e10::EntityId> learners, LearnersOf(request, snapshot));
  const storage::Baseline baseline = {period, request.by_recipe(), snapshot.revision};
  std::vector<storage::EntityLimits> all;
  size_t count = 0;
  for (const e10::EntityId entity : learners) {
    if (call.cancelled()) return Cancelled();
    ASSIGN_OR_RETURN(Lesson lesson, LearnFrom(baseline, entity, *snapshot.connection));
    v1::LearnLimitsResponse::Learned& wire = *response.add_entities();
    wire.set_entity(snapshot.catalog->NameOf(entity));
    wire.set_readings(lesson.readings);
    wire.mutable_notes()->Add(lesson.notes.begin(), lesson.notes.end());
    ToWire(lesson.limits, *wire.mutable_limits());
    count += wire.limits_size();
    if (request.omit_limits()) wire.clear_limits();
    if (count > kMaxLearnedLimits) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "one call learns at most ", kMaxLearnedLimits, " limits; name fewer entities at a time"));
    }
    if (lesson.limits.empty()) continue;
    all.push_back({FirstNameOf(entity, *snapshot.catalog), std::move(lesson.limits), baseline});
  }
  return all;
}

}  // namespace

absl::Status LearnLimits(const Call& call, const v1::LearnLimitsRequest& request,
                         v1::LearnLimitsResponse& response) {
  const Epoch epoch = call.tracker->epoch();
  ASSIGN_OR_RETURN(const auto all, LearnAll(call, request, response));
  if (request.validate_only()) return absl::OkStatus();
  const auto append = [&](Turn& turn) -> absl::Status {
    for (const storage::EntityLimits& limits : all) {
      ASSIGN_OR_RETURN(const Revision revision, turn.Append(call.caller, limits));
      response.set_revision(revision);
    }
    return absl::OkStatus();
  };
  return call.tracker->Write(append, epoch);
}

}  // namespace fabtrack::server
