#include "server/services/health.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/monitor.h"
#include "core/base/text.h"
#include "server/scheduler/lives.h"
#include "server/scheduler/model_in_use.h"
#include "server/scheduler/scheduler.h"
#include "server/services/outlook.h"
#include "server/services/paging.h"
#include "server/wire/health.h"
#include "server/wire/health_model.h"
#include "server/wire/program.h"
#include "storage/readings.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxValuesPerPage = 1'000'000;

// Asks the scheduler what the entity's program has learned of the durations of its PMs.
absl::StatusOr<maintenance::FirstVisits> FirstVisitsFor(const std::string& name, const Call& call) {
  maintenance::FirstVisits found;
  RETURN_IF_ERROR(
      call.scheduler->Consult([&](const Snapshot& snapshot, EntityCache& cache) -> absl::Status {
        ASSIGN_OR_RETURN(const e10::EntityId id, FindEntity(*snapshot.catalog, name));
        found = cache.FirstVisitsOf(*cache.ProgramsOf(id.tool)[id.part]);
        return absl::OkStatus();
      }));
  return found;
}

absl::StatusOr<JudgedEntity> FindJudgedEntity(const std::string& name, const Snapshot& snapshot,
                                              Rulebook& rulebook,
                                              const maintenance::FirstVisits& first_visits) {
  ASSIGN_OR_RETURN(const e10::EntityId id, FindEntity(*snapshot.catalog, name));
  RETURN_IF_ERROR(rulebook.Refresh(snapshot));
  const maintenance::Program& program =
      rulebook.ProgramOf(snapshot.catalog->tool(id.tool), id.part, snapshot.now);
  ASSIGN_OR_RETURN(maintenance::Ledger ledger,
                   ReadLedger(snapshot, id, program, rulebook, first_visits));
  ASSIGN_OR_RETURN(Rulebook::Limits limits, rulebook.LimitsOf(id, program, snapshot));
  return JudgedEntity{id, &program, std::move(limits), std::move(ledger)};
}

bool IsRetired(e10::EntityId entity, const Snapshot& snapshot) {
  return snapshot.catalog->tool(entity.tool).RetiredAt(entity.part) <= snapshot.now;
}

storage::ModelBasis BasisNow(const maintenance::Program& program, const Rulebook& rulebook,
                             const Snapshot& snapshot) {
  return rulebook.BasisOf(program, rulebook.MembersOf(program, *snapshot.catalog, snapshot.now),
                          *snapshot.catalog);
}

// The start of the life that `time` falls in, or of the last one before.
Micros RenewalBefore(const maintenance::Ledger& ledger, Micros time) {
  if (ledger.life().period.from <= time) return ledger.life().period.from;
  const auto started = [&](const maintenance::Lifetime& life) { return life.period.from <= time; };
  return std::prev(std::ranges::partition_point(ledger.past_lives(), started))->period.from;
}

// A program's usable model, or else a note that says why it has none.
struct ModelOrNote {
  const storage::Model* model = nullptr;
  std::string note;
};

ModelOrNote UsableModel(const maintenance::Program& program, const Rulebook& rulebook,
                        const Snapshot& snapshot) {
  if (!program.health) {
    return {.note = "it has no prognosis, as it is in no PM program with a health rule"};
  }
  const auto* entry = rulebook.LatestModel(program);
  const std::string objection =
      ObjectionTo(entry, *program.health, BasisNow(program, rulebook, snapshot));
  if (!objection.empty()) return {.note = objection + kWithoutModel};
  return {.model = &entry->content};
}

absl::StatusOr<Horizons> HorizonsOf(const v1::GetPrognosisRequest& request, Micros now) {
  RETURN_IF_ERROR(Demand(request.horizon_hours() >= 0, "horizon_hours", "give 0 or more"));
  Horizons horizons = {request.horizon_hours() == 0 ? 24 : request.horizon_hours()};
  if (!request.has_before()) return horizons;
  const absl::StatusOr<Micros> before = FromWire(request.before());
  RETURN_IF_ERROR(At("before", before.status()));
  RETURN_IF_ERROR(Demand(*before > now, "before", "give a time that is still to come"));
  horizons.before = *before;
  return horizons;
}

// Whether any of the readings that the entity has had is still in force.
absl::StatusOr<bool> HasReadings(e10::EntityId entity, const Snapshot& snapshot) {
  if (snapshot.catalog->tool(entity.tool).corrected == 0) return true;
  ASSIGN_OR_RETURN(const auto first,
                   storage::ReadReadings(*snapshot.connection, entity,
                                         {kBeginningOfTime, kEndOfTime}, 1, SIZE_MAX));
  return !first.empty();
}

// The model of each program that has been asked for, or null if it has no usable one.
using UsableModels = std::map<const maintenance::Program*, const storage::Model*>;

absl::Status AddHealth(e10::EntityId entity, bool wanted, const Snapshot& snapshot,
                       EntityCache& cache, UsableModels& models, v1::ListHealthResponse& response) {
  const e10::Tool& tool = snapshot.catalog->tool(entity.tool);
  const maintenance::Program& program = cache.rulebook().ProgramOf(tool, entity.part, snapshot.now);
  if (!wanted && !program.health) return absl::OkStatus();
  ASSIGN_OR_RETURN(const storage::ToolLedgers* ledgers, cache.LedgersOf(snapshot, tool));
  const maintenance::Ledger& ledger = ledgers->ledger(entity.part);
  ASSIGN_OR_RETURN(const Rulebook::Limits limits,
                   cache.rulebook().LimitsOf(entity, program, snapshot));
  ASSIGN_OR_RETURN(const health::Assessment assessment,
                   AssessNow(snapshot, entity, program, *limits.combined, ledger.life()));
  v1::Health& wire = *response.add_healths();
  wire.set_entity(tool.names[entity.part]);
  ToWire(assessment, program, ledger, snapshot.now, wire);
  if (!limits.doubt.empty()) wire.add_notes(limits.doubt);
  if (IsRetired(entity, snapshot)) {
    wire.add_notes("it is retired");
    return absl::OkStatus();
  }
  const auto [known, is_new] = models.try_emplace(&program);
  if (is_new) known->second = UsableModel(program, cache.rulebook(), snapshot).model;
  const storage::Model* model = known->second;
  if (model == nullptr) return absl::OkStatus();
  wire.set_method(ToWire(MethodOf(*model, HealthRuleOf(program))));
  if (wire.method() == v1::HEALTH_METHOD_WEAR &&
      ledger.life().ending == maintenance::Ending::kNone) {
    ASSIGN_OR_RETURN(const WearWatch* watch,
                     cache.WatchOf(snapshot, entity, program, ledger.life(), *model));
    AddWear(*watch, program, snapshot.now, wire);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ListHealth(const Call& call, const v1::ListHealthRequest& request,
                        v1::ListHealthResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  return call.scheduler->Consult([&](const Snapshot& snapshot, EntityCache& cache) -> absl::Status {
    response.set_revision(snapshot.revision);
    ASSIGN_OR_RETURN(const EntityPage rest,
                     SelectEntities(snapshot, request.entities(), {e10::kMaxEntities, page.token}));
    ASSIGN_OR_RETURN(const auto read, storage::EntitiesReadAfter(*snapshot.connection, 0));
    const std::set<e10::EntityId> ever_read(read.begin(), read.end());
    UsableModels models;
    size_t bytes = 0;
    for (const e10::EntityId entity : rest.entities) {
      if (call.cancelled()) return Cancelled();
      if (std::cmp_equal(response.healths_size(), page.size) || bytes > kMaxPageBytes) {
        response.set_next_page_token(PageToken{snapshot.catalog->NameOf(entity)}.Encode());
        break;
      }
      if (request.entities().empty() && IsRetired(entity, snapshot)) continue;
      bool wanted = !request.entities().empty();
      if (!wanted && ever_read.contains(entity)) {
        ASSIGN_OR_RETURN(wanted, HasReadings(entity, snapshot));
      }
      const int before = response.healths_size();
      RETURN_IF_ERROR(AddHealth(entity, wanted, snapshot, cache, models, response));
      if (response.healths_size() > before) bytes += response.healths(before).ByteSizeLong();
    }
    return absl::OkStatus();
  });
}

absl::Status ListScores(const Call& call, const v1::ListScoresRequest& request,
                        v1::ListScoresResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(Period period, FromWire("period", request.period()));
  if (!page.token.name.empty()) period.from = std::max(period.from, page.token.number);
  ASSIGN_OR_RETURN(const auto first_visits, FirstVisitsFor(request.entity(), call));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  response.set_revision(snapshot.revision);
  Rulebook rulebook;
  ASSIGN_OR_RETURN(const JudgedEntity entity,
                   FindJudgedEntity(request.entity(), snapshot, rulebook, first_visits));
  const size_t window = HealthRuleOf(*entity.program).window;

  // One more is read than is scored, to see where the next page starts.
  const size_t size =
      std::min(page.size, 1 + (10 * kMaxValuesPerPage / (window * health::kMaxSensors)));
  ASSIGN_OR_RETURN(
      std::vector<health::Reading> own,
      storage::ReadReadings(*snapshot.connection, entity.id, period, size + 1, SIZE_MAX));
  if (own.size() > size) {
    response.set_next_page_token(PageToken{request.entity(), own.back().time}.Encode());
    own.pop_back();
  }
  ASSIGN_OR_RETURN(
      std::vector<health::Reading> all,
      storage::ReadWindow(*snapshot.connection, entity.id, {kBeginningOfTime, period.from},
                          *entity.limits.combined, window));
  const size_t first = all.size();
  std::ranges::move(own, std::back_inserter(all));
  size_t start = 0;
  size_t bytes = 0;
  for (size_t i = first; i < all.size(); ++i) {
    if (bytes >= kMaxPageBytes) {
      response.set_next_page_token(PageToken{request.entity(), all[i].time}.Encode());
      break;
    }
    while (all[start].time < RenewalBefore(entity.ledger, all[i].time)) ++start;
    const health::Assessment assessment = Assess(
        absl::MakeConstSpan(all).subspan(start, i + 1 - start), *entity.limits.combined, window);
    if (!assessment.score || assessment.time != all[i].time) continue;
    v1::ListScoresResponse::Score& score = *response.add_scores();
    *score.mutable_time() = ToTimestamp(assessment.time);
    score.set_score(*assessment.score);
    for (const health::SensorHealth& sensor : assessment.sensors) {
      if (sensor.blamed) score.add_blamed(sensor.name);
    }
    bytes += score.ByteSizeLong();
  }
  return absl::OkStatus();
}

absl::Status GetPrognosis(const Call& call, const v1::GetPrognosisRequest& request,
                          v1::GetPrognosisResponse& response) {
  ASSIGN_OR_RETURN(const auto first_visits, FirstVisitsFor(request.entity(), call));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kLongRunning));
  if (snapshot.catalog == nullptr) return snapshot.failure;
  ASSIGN_OR_RETURN(const Horizons horizons, HorizonsOf(request, snapshot.now));
  response.set_revision(snapshot.revision);
  Rulebook rulebook;
  ASSIGN_OR_RETURN(const JudgedEntity entity,
                   FindJudgedEntity(request.entity(), snapshot, rulebook, first_visits));
  const maintenance::Program& program = *entity.program;
  const maintenance::Lifetime& lifetime = entity.ledger.life();
  ASSIGN_OR_RETURN(const health::Assessment assessment,
                   AssessNow(snapshot, entity.id, program, *entity.limits.combined, lifetime));
  v1::Health& health = *response.mutable_health();
  health.set_entity(snapshot.catalog->NameOf(entity.id));
  ToWire(assessment, program, entity.ledger, snapshot.now, health);
  if (!entity.limits.doubt.empty()) health.add_notes(entity.limits.doubt);

  const ModelOrNote usable = UsableModel(program, rulebook, snapshot);
  if (usable.model == nullptr) health.add_notes(usable.note);
  return AddOutlook(snapshot, entity, usable.model, horizons, response);
}

absl::Status GetModel(const Call& call, const v1::GetModelRequest& request,
                      v1::GetModelResponse& response) {
  RETURN_IF_ERROR(Demand(request.version() >= 0, "version", "is negative"));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  Rulebook rulebook;
  RETURN_IF_ERROR(rulebook.Refresh(snapshot));
  ASSIGN_OR_RETURN(const maintenance::Program* program, rulebook.FindProgram(request.program()));
  const storage::KeyedRecords<storage::Model> models(*snapshot.connection);
  const std::string key = storage::KeyOf(*program);
  ASSIGN_OR_RETURN(const auto entry, request.version() == 0 ? models.Latest(key)
                                                            : models.Nth(key, request.version()));
  if (!entry) {
    return absl::NotFoundError(absl::StrCat("program ", Quote(program->name),
                                            " has no such model; `fabtrack health fit` makes one"));
  }
  v1::HealthModel& wire = *response.mutable_model();
  ToWire(*entry, HealthRuleOf(*program), BasisNow(*program, rulebook, snapshot), wire);
  if (entry->revision != rulebook.LatestModel(*program)->revision) {
    wire.set_usable(false);
    wire.add_notes("a later version has replaced it");
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::server
