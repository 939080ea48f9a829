#include "server/scheduler/entity_cache.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "absl/algorithm/container.h"
#include "core/health/prognosis.h"
#include "core/maintenance/health_alarm.h"
#include "server/scheduler/judgements.h"
#include "server/scheduler/lives.h"
#include "server/scheduler/model_in_use.h"
#include "storage/queries.h"
#include "storage/readings.h"

namespace fabtrack::server {

absl::Status EntityCache::Refresh(const Snapshot& snapshot) {
  RETURN_IF_ERROR(calendar_records_.Refresh(*snapshot.connection));
  ++refreshes_;
  storage::Connection& connection = *snapshot.connection;
  ASSIGN_OR_RETURN(const Revision last, storage::Journal(connection).LastRevision());
  RETURN_IF_ERROR(rulebook_.Refresh(snapshot));
  FollowCorrections(*snapshot.catalog);
  ASSIGN_OR_RETURN(
      auto changed,
      storage::KeyedRecords<maintenance::Recommendation>(connection).AllLatest(journal_revision_));
  for (Stored& stored : changed) {
    const e10::Tool* tool = snapshot.catalog->FindTool(storage::FirstNameOf(stored.content));
    const bool marks_changed = recommendations_.Add(std::move(stored), snapshot.catalog->aliases());
    if (marks_changed && tool != nullptr) tools_.erase(tool->id);
  }
  journal_revision_ = last;

  if (snapshot.revision == revision_) return absl::OkStatus();
  if (histories_read_ > 0) {
    ASSIGN_OR_RETURN(const auto tools,
                     storage::ToolsWithNews(connection, *snapshot.catalog, revision_));
    for (const e10::ToolId tool : tools) tools_[tool].has_news = true;
    ASSIGN_OR_RETURN(const auto entities, storage::EntitiesReadAfter(connection, revision_));
    for (const e10::EntityId entity : entities) {
      if (const auto known = healths_.find(entity); known != healths_.end()) {
        known->second.limits = {};
        known->second.has_new_readings = true;
      }
    }
  }
  revision_ = snapshot.revision;
  return absl::OkStatus();
}

void EntityCache::FollowCorrections(const e10::Catalog& catalog) {
  const Revision known = std::exchange(corrected_, catalog.corrected());
  if (known == corrected_) return;
  recommendations_.Regroup(catalog.aliases());
  const auto is_outdated = [&](e10::ToolId tool) { return catalog.tool(tool).corrected > known; };
  std::erase_if(tools_, [&](const auto& each) { return is_outdated(each.first); });
  std::erase_if(healths_, [&](const auto& each) { return is_outdated(each.first.tool); });
}

absl::StatusOr<bool> EntityCache::UpdateLedgers(const Snapshot& snapshot) {
  by_wear_.clear();
  for (const maintenance::Program* program : rulebook_.programs()) {
    if (GoesByWear(*program)) by_wear_.insert(program);
  }
  programs_.clear();
  for (const e10::Tool& tool : snapshot.catalog->tools()) {
    std::vector<const maintenance::Program*>& programs = programs_.emplace_back();
    for (size_t part = 0; part < tool.names.size(); ++part) {
      programs.push_back(&rulebook_.ProgramOf(tool, static_cast<e10::PartId>(part), snapshot.now));
    }
  }
  const auto is_covered = [](const auto* program) { return program != &maintenance::NoProgram(); };
  const int64_t limit = histories_read_ + kHistoriesPerSnapshot;
  do {
    for (const e10::Tool& tool : snapshot.catalog->tools()) {
      if (absl::c_none_of(programs_[tool.id], is_covered)) continue;
      if (histories_read_ >= limit) return false;
      RETURN_IF_ERROR(LedgersOf(snapshot, tool).status());
    }
  } while (ShareFirstVisits());
  return true;
}

bool EntityCache::ShareFirstVisits() {
  std::map<const maintenance::Program*, std::vector<const maintenance::MinDurations*>> members;
  std::map<const maintenance::Program*, std::vector<e10::ToolId>> tools_of_members;
  for (const auto& [tool, known] : tools_) {
    if (known.updated_at != refreshes_) continue;
    for (size_t part = 0; part < known.programs.size() && known.ledgers; ++part) {
      const maintenance::Program* program = known.programs[part];
      if (program == &maintenance::NoProgram()) continue;
      members[program].push_back(
          &known.ledgers->ledger(static_cast<e10::PartId>(part)).min_durations());
      tools_of_members[program].push_back(tool);
    }
  }
  std::set<e10::ToolId> outdated;
  for (const auto& [program, entities] : members) {
    maintenance::FirstVisits gathered(entities);
    if (gathered == first_visits_[program]) continue;
    first_visits_[program] = std::move(gathered);
    for (size_t i = 0; i < entities.size(); ++i) {
      if (!entities[i]->AgreesWithOthers()) outdated.insert(tools_of_members[program][i]);
    }
  }
  for (const e10::ToolId tool : outdated) tools_.erase(tool);
  return !outdated.empty();
}

absl::StatusOr<const storage::ToolLedgers*> EntityCache::LedgersOf(const Snapshot& snapshot,
                                                                   const e10::Tool& tool) {
  const std::vector<const maintenance::Program*>& programs = programs_[tool.id];
  KnownTool& known = tools_[tool.id];
  std::vector<bool> by_wear(programs.size());
  for (size_t part = 0; part < programs.size(); ++part)
    by_wear[part] = by_wear_.contains(programs[part]);
  if (!known.ledgers || known.programs != programs || known.by_wear != by_wear) {
    maintenance::Ledgers blank;
    for (size_t part = 0; part < programs.size(); ++part) {
      maintenance::Ledger ledger(*programs[part], recommendations_.SlotsOf(tool.names[part]));
      ledger.CompareWith(&first_visits_[programs[part]]);
      if (by_wear[part]) ledger.KeepPeriodEnds(HealthRuleOf(*programs[part]).period);
      blank.emplace(static_cast<e10::PartId>(part), std::move(ledger));
    }
    known = {programs, by_wear, storage::ToolLedgers(std::move(blank)), /*has_news=*/true};
    ++histories_read_;
  }
  if (std::exchange(known.updated_at, refreshes_) == refreshes_) return &*known.ledgers;
  const absl::Status status =
      known.ledgers->Update(*snapshot.connection, tool, snapshot.revision,
                            std::exchange(known.has_news, false), snapshot.now);
  if (status.ok()) return &*known.ledgers;
  known.ledgers.reset();
  return status;
}

absl::StatusOr<const maintenance::Verdict*> EntityCache::VerdictOn(
    const Snapshot& snapshot, e10::EntityId entity, const maintenance::Program& program,
    const maintenance::Lifetime& life, const storage::Model* model,
    const storage::ModelBasis& basis) {
  KnownHealth& known = healths_[entity];
  maintenance::Verdict& verdict = known.verdict;
  ASSIGN_OR_RETURN(const Rulebook::Limits limits, rulebook_.LimitsOf(entity, program, snapshot));
  if (known.program != &program) known = {&program};
  std::vector<health::Reading> window;
  if (known.limits != limits.combined || known.renewed != life.period.from) {
    ASSIGN_OR_RETURN(window, ReadWindowNow(snapshot, entity, program, *limits.combined, life));
    const health::Assessment assessment =
        health::Assess(window, *limits.combined, HealthRuleOf(program).window);
    known.limits = limits.combined;
    known.renewed = life.period.from;
    known.time = assessment.time;
    verdict = {assessment.score};
    for (const health::SensorHealth& sensor : assessment.sensors) {
      if (sensor.blamed) verdict.blamed.push_back(sensor.name);
      if (std::abs(sensor.z) <= verdict.farthest_distance) continue;
      verdict.farthest_sensor = sensor.name;
      verdict.farthest_distance = std::abs(sensor.z);
    }
  }
  verdict.stale = verdict.score && IsStale(known.time, program, snapshot.now);
  verdict.boundary.reset();
  verdict.worn = false;
  verdict.corrected = basis.corrected;
  const auto* latest = rulebook_.LatestModel(program);
  verdict.awaits_model = latest != nullptr && latest->content.basis != basis;
  verdict.timing.reset();
  verdict.by_limits = model == nullptr;
  verdict.judgement.reset();
  known.age = life.productive;
  if (!by_wear_.contains(&program)) known.watch.reset();
  if (life.ending != maintenance::Ending::kNone) return &verdict;
  if (model != nullptr) {
    RETURN_IF_ERROR(AskModel(snapshot, entity, program, life, *model, window, verdict));
  } else if (verdict.awaits_model && latest->content.basis.program == basis.program) {
    // The outdated model raises nothing, but says whether what it had raised may still hold.
    maintenance::Verdict outdated;
    RETURN_IF_ERROR(AskModel(snapshot, entity, program, life, latest->content, window, outdated));
    verdict.judgement = outdated.judgement;
    if (verdict.judgement) verdict.judgement->stale = true;
  }
  return &verdict;
}

bool EntityCache::GoesByWear(const maintenance::Program& program) const {
  const auto* latest = rulebook_.LatestModel(program);
  return program.health && latest != nullptr && latest->content.wear.model &&
         MethodOf(latest->content, *program.health) == health::Method::kWear;
}

absl::StatusOr<const WearWatch*> EntityCache::WatchOf(const Snapshot& snapshot,
                                                      e10::EntityId entity,
                                                      const maintenance::Program& program,
                                                      const maintenance::Lifetime& life,
                                                      const storage::Model& model,
                                                      absl::Span<const health::Reading> latest) {
  KnownHealth& known = healths_[entity];
  if (known.program != &program) known = {&program};
  const wear::Model& wear = *model.wear.model;
  if (!known.watch || known.watched_version != model.version || known.watch->model() != &wear) {
    known.watch.emplace(wear, HealthRuleOf(program).costs, LookAheadOf(program), entity);
    known.watched_version = model.version;
  }
  const absl::Status status =
      known.watch->Update(snapshot, life, std::exchange(known.has_new_readings, false), latest);
  if (status.ok()) return &*known.watch;
  known.watch.reset();
  return status;
}

bool EntityCache::HasUnknownRecipe(e10::EntityId entity) {
  const std::optional<WearWatch>& watch = healths_[entity].watch;
  return watch && watch->follower().unknown_recipe();
}

absl::Status EntityCache::AskModel(const Snapshot& snapshot, e10::EntityId entity,
                                   const maintenance::Program& program,
                                   const maintenance::Lifetime& life, const storage::Model& model,
                                   absl::Span<const health::Reading> latest,
                                   maintenance::Verdict& verdict) {
  const health::Method method = MethodOf(model, HealthRuleOf(program));
  if (by_wear_.contains(&program)) {
    ASSIGN_OR_RETURN(const WearWatch* watch,
                     WatchOf(snapshot, entity, program, life, model, latest));
    JudgeByWear(*watch, program, life, snapshot.now, verdict);
  } else if (method == health::Method::kFixedAge && model.choice) {
    verdict.by_limits = true;
    JudgeByAge(model.choice->fixed_age, program, life, verdict);
  } else if (method == health::Method::kChain) {
    AskChain(program, model, life.productive, verdict);
  }
  return absl::OkStatus();
}

void EntityCache::AskChain(const maintenance::Program& program, const storage::Model& model,
                           Micros age, maintenance::Verdict& verdict) {
  const maintenance::HealthRule& rule = HealthRuleOf(program);
  const int64_t periods = age / rule.period;
  if (!model.fit.chain || !verdict.score || periods == 0) return;
  auto known = alarms_.find(&program);
  if (known == alarms_.end() || known->second.first != model.version) {
    const std::pair made(model.version,
                         health::Alarm(*model.fit.chain, rule.costs, rule.LeadPeriods()));
    known = alarms_.insert_or_assign(&program, made).first;
  }
  health::Alarm& alarm = known->second.second;
  const health::Band band = health::BandOf(*verdict.score);
  verdict.worn = alarm.IsDue(band, periods);
  if (verdict.stale) return;
  if (verdict.worn) verdict.boundary = alarm.Boundary(periods);
  if (const auto timing = alarm.TimingOf(band, periods, LookAheadOf(program))) {
    verdict.timing = TimingInSight(*timing, program);
  }
}

void EntityCache::NoteLastVerdict(e10::EntityId entity, maintenance::HealthAlarm& alarm) {
  const KnownHealth& known = healths_[entity];
  const std::optional<double> score = ScoreFor(known.verdict, alarm);
  if (!score) return;
  alarm.score = *score;
  alarm.age = known.age;
}

}  // namespace fabtrack::server
