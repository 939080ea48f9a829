#include "server/scheduler/entity_cache.h"

#include <utility>

#include "core/health/prognosis.h"
#include "server/scheduler/lives.h"
#include "storage/queries.h"
#include "storage/readings.h"

namespace fabtrack::server {

absl::Status EntityCache::Refresh(const Snapshot& snapshot) {
  storage::Connection& connection = *snapshot.connection;
  ASSIGN_OR_RETURN(const Revision last, storage::Journal(connection).LastRevision());
  RETURN_IF_ERROR(rulebook_.Refresh(connection));
  ASSIGN_OR_RETURN(
      auto changed,
      storage::KeyedRecords<maintenance::Recommendation>(connection).AllLatest(journal_revision_));
  for (Stored& stored : changed) Note(std::move(stored), *snapshot.catalog);
  journal_revision_ = last;

  if (snapshot.revision == revision_) return absl::OkStatus();
  if (histories_read_ > 0) {
    ASSIGN_OR_RETURN(const auto tools,
                     storage::ToolsWithNews(connection, *snapshot.catalog, revision_));
    for (const e10::ToolId tool : tools) tools_[tool].has_news = true;
    ASSIGN_OR_RETURN(const auto entities, storage::EntitiesReadAfter(connection, revision_));
    for (const e10::EntityId entity : entities) {
      if (const auto known = healths_.find(entity); known != healths_.end())
        known->second.limits = {};
    }
  }
  revision_ = snapshot.revision;
  return absl::OkStatus();
}

void EntityCache::Note(Stored stored, const e10::Catalog& catalog) {
  const maintenance::Recommendation& now = stored.content;
  maintenance::Recommendation& before = slots_[now.entity][SlotOf(now)];
  if (const e10::Tool* tool = catalog.FindTool(now.entity);
      tool != nullptr && now.marks != before.marks) {
    tools_.erase(tool->id);
  }
  open_.erase(before.id);
  before = now;
  if (before.open()) open_[before.id] = std::move(stored);
}

const maintenance::Slots* EntityCache::SlotsOf(const std::string& entity) const {
  const auto found = slots_.find(entity);
  return found == slots_.end() ? nullptr : &found->second;
}

absl::StatusOr<const storage::ToolLedgers*> EntityCache::LedgersOf(
    const Snapshot& snapshot, const e10::Tool& tool,
    const std::vector<const maintenance::Program*>& programs) {
  KnownTool& known = tools_[tool.id];
  if (!known.ledgers || known.programs != programs) {
    maintenance::Ledgers blank;
    for (size_t part = 0; part < programs.size(); ++part) {
      blank.try_emplace(static_cast<e10::PartId>(part), *programs[part], SlotsOf(tool.names[part]));
    }
    known = {programs, storage::ToolLedgers(std::move(blank)), /*has_news=*/true};
    ++histories_read_;
  }
  const absl::Status status =
      known.ledgers->Update(*snapshot.connection, tool, snapshot.revision,
                            std::exchange(known.has_news, false), snapshot.now);
  if (status.ok()) return &*known.ledgers;
  known.ledgers.reset();
  return status;
}

absl::StatusOr<const maintenance::Verdict*> EntityCache::VerdictOn(
    const Snapshot& snapshot, e10::EntityId entity, const maintenance::Program& program,
    const maintenance::Lifetime& life, const storage::Model* model) {
  KnownHealth& known = healths_[entity];
  maintenance::Verdict& verdict = known.verdict;
  auto limits = rulebook_.LimitsOf(snapshot.catalog->NameOf(entity), program);
  if (known.program != &program) known = {&program};
  if (known.limits != limits || known.renewed != life.period.from) {
    ASSIGN_OR_RETURN(const health::Assessment assessment,
                     AssessNow(snapshot, entity, program, *limits, life));
    known.limits = std::move(limits);
    known.renewed = life.period.from;
    known.time = assessment.time;
    verdict = {assessment.score};
    for (const health::SensorHealth& sensor : assessment.sensors) {
      if (sensor.blamed) verdict.blamed.push_back(sensor.name);
    }
  }
  verdict.stale = verdict.score && IsStale(known.time, program, snapshot.now);
  verdict.boundary.reset();
  if (model == nullptr || !model->fit.chain || !verdict.score || verdict.stale ||
      life.ending != maintenance::Ending::kNone) {
    return &verdict;
  }
  const maintenance::HealthRule& rule = HealthRuleOf(program);
  const health::Band band = health::BandOf(*verdict.score);
  const int64_t age = life.productive / rule.period;
  auto alarm = alarms_.find(&program);
  if (alarm == alarms_.end() || alarm->second.first != model->version) {
    alarm = alarms_
                .insert_or_assign(&program, std::pair(model->version,
                                                      health::Alarm(*model->fit.chain, rule.costs)))
                .first;
  }
  if (age > 0 && alarm->second.second.IsDue(band, age))
    verdict.boundary = alarm->second.second.Boundary(age);
  return &verdict;
}

}  // namespace fabtrack::server
