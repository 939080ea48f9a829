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
      if (const auto known = healths_.find(entity); known != healths_.end())
        known->second.limits = {};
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

absl::StatusOr<const storage::ToolLedgers*> EntityCache::LedgersOf(
    const Snapshot& snapshot, const e10::Tool& tool,
    const std::vector<const maintenance::Program*>& programs) {
  KnownTool& known = tools_[tool.id];
  if (!known.ledgers || known.programs != programs) {
    maintenance::Ledgers blank;
    for (size_t part = 0; part < programs.size(); ++part) {
      blank.try_emplace(static_cast<e10::PartId>(part), *programs[part],
                        recommendations_.SlotsOf(tool.names[part]));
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
    const maintenance::Lifetime& life, const storage::Model* model,
    const storage::ModelBasis& basis) {
  KnownHealth& known = healths_[entity];
  maintenance::Verdict& verdict = known.verdict;
  ASSIGN_OR_RETURN(const Rulebook::Limits limits, rulebook_.LimitsOf(entity, program, snapshot));
  if (known.program != &program) known = {&program};
  if (known.limits != limits.combined || known.renewed != life.period.from) {
    ASSIGN_OR_RETURN(const health::Assessment assessment,
                     AssessNow(snapshot, entity, program, *limits.combined, life));
    known.limits = limits.combined;
    known.renewed = life.period.from;
    known.time = assessment.time;
    verdict = {assessment.score};
    for (const health::SensorHealth& sensor : assessment.sensors) {
      if (sensor.blamed) verdict.blamed.push_back(sensor.name);
    }
  }
  verdict.stale = verdict.score && IsStale(known.time, program, snapshot.now);
  verdict.boundary.reset();
  verdict.worn = false;
  verdict.corrected = basis.corrected;
  const auto* latest = rulebook_.LatestModel(program);
  verdict.awaits_model = latest != nullptr && latest->content.basis != basis;
  if (model == nullptr || !model->fit.chain || !verdict.score ||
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
  verdict.worn = age > 0 && alarm->second.second.IsDue(band, age);
  if (verdict.worn && !verdict.stale) verdict.boundary = alarm->second.second.Boundary(age);
  return &verdict;
}

}  // namespace fabtrack::server
