#include "server/services/learn_limits.h"

#include <map>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "server/scheduler/rulebook.h"
#include "server/services/paging.h"
#include "server/wire/program.h"
#include "storage/readings.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxBaselineReadings = 50'000;
constexpr size_t kMaxBaselineValues = 1'000'000;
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
  RETURN_IF_ERROR(rulebook.Refresh(*snapshot.connection));
  ASSIGN_OR_RETURN(const maintenance::Program* program, rulebook.FindProgram(request.program()));
  const auto members = rulebook.MembersOf(*program, *snapshot.catalog, snapshot.now);
  return std::set(members.begin(), members.end());
}

health::Limits LearnFrom(const std::vector<health::Reading>& readings, bool by_recipe,
                         v1::LearnLimitsResponse::Learned& wire) {
  std::map<std::string, std::vector<const health::Reading*>> baselines;
  for (const health::Reading& reading : readings) {
    baselines[by_recipe ? reading.recipe : ""].push_back(&reading);
  }
  if (baselines.size() > maintenance::kMaxRecipes) {
    wire.add_notes(absl::StrCat("it has ", baselines.size(), " recipes; the limit is ",
                                maintenance::kMaxRecipes));
    return {};
  }
  health::Limits limits;
  for (const auto& [recipe, baseline] : baselines) {
    const std::string about = recipe.empty() ? "" : absl::StrCat("recipe ", recipe, ": ");
    std::set<absl::string_view> sensors;
    for (const health::Reading* reading : baseline) {
      for (const auto& [name, value] : reading->sensors) sensors.insert(name);
    }
    if (sensors.size() > health::kMaxSensors) {
      wire.add_notes(absl::StrCat(about, "it has ", sensors.size(), " sensors; the limit is ",
                                  health::kMaxSensors));
      continue;
    }
    health::LearnedLimits learned = health::Learn(baseline);
    for (const std::string& note : NotesOn(learned)) wire.add_notes(about + note);
    if (!learned.limits.empty()) limits[recipe] = std::move(learned.limits);
  }
  if (limits.empty()) wire.add_notes("nothing was learned, and any earlier limits stay");
  return limits;
}

absl::StatusOr<std::vector<storage::EntityLimits>> LearnAll(const Call& call,
                                                            const v1::LearnLimitsRequest& request,
                                                            v1::LearnLimitsResponse& response) {
  ASSIGN_OR_RETURN(const Period period, FromWire("period", request.period()));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kLongRunning));
  RETURN_IF_ERROR(snapshot.failure);
  ASSIGN_OR_RETURN(const std::set<e10::EntityId> learners, LearnersOf(request, snapshot));
  std::vector<storage::EntityLimits> all;
  size_t count = 0;
  for (const e10::EntityId entity : learners) {
    if (call.cancelled()) return Cancelled();
    ASSIGN_OR_RETURN(const std::vector<health::Reading> readings,
                     storage::ReadReadings(*snapshot.connection, entity, period,
                                           kMaxBaselineReadings, kMaxBaselineValues));
    v1::LearnLimitsResponse::Learned& wire = *response.add_entities();
    wire.set_entity(snapshot.catalog->NameOf(entity));
    wire.set_readings(std::ssize(readings));
    if (!readings.empty()) {
      ASSIGN_OR_RETURN(const auto later,
                       storage::ReadReadings(*snapshot.connection, entity,
                                             {readings.back().time + 1, period.to}, 1, SIZE_MAX));
      if (!later.empty()) {
        wire.add_notes("the baseline is cut at " + FormatTime(later[0].time) + ", which is ample");
      }
    }
    health::Limits limits = LearnFrom(readings, request.by_recipe(), wire);
    ToWire(limits, *wire.mutable_limits());
    count += wire.limits_size();
    if (count > kMaxLearnedLimits) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "one call learns at most ", kMaxLearnedLimits, " limits; name fewer entities at a time"));
    }
    if (!limits.empty()) all.push_back({wire.entity(), std::move(limits)});
  }
  return all;
}

}  // namespace

absl::Status LearnLimits(const Call& call, const v1::LearnLimitsRequest& request,
                         v1::LearnLimitsResponse& response) {
  ASSIGN_OR_RETURN(const auto all, LearnAll(call, request, response));
  if (request.validate_only()) return absl::OkStatus();
  return call.tracker->Write([&](Turn& turn) -> absl::Status {
    for (const storage::EntityLimits& limits : all) {
      ASSIGN_OR_RETURN(const Revision revision, turn.Append(call.caller, limits));
      response.set_revision(revision);
    }
    return absl::OkStatus();
  });
}

}  // namespace fabtrack::server
