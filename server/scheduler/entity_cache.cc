#include "server/scheduler/entity_cache.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "absl/algorithm/container.h"
#include "core/health/prognosis.h"
#include "server/scheduler/lives.h"
#include "storage/queries.h"
#include "storage/readings.h"

namespace fabtrack::server {

absl::Status EntityCache::Refresh(const Snapshot& snapshot) {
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

absl::StatusOr<bool> EntityCache::UpdateLedgers(const Snapshot& snapshot) {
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
  if (!known.ledgers || known.programs != programs) {
    maintenance::Ledgers blank;
    for (size_t part = 0; part < programs.size(); ++part) {
      maintenance::Ledger ledger(*programs[part], recommendations_.SlotsOf(tool.names[part]));
      ledger.CompareWith(&first_visits_[programs[part]]);
      blank.emplace(static_cast<e10::PartId>(part), std::move(ledger));
    }
    known = {programs, storage::ToolLedgers(std::move(blank)), /*has_news=*/true};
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
  if (known.limits != limits.combined || known.renewed != life.period.from) {
    ASSIGN_OR_RETURN(const health::Assessment assessment,
                     AssessNow(snapshot, entity, program, *limits.combined, life));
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
  known.age = life.productive;
  if (model != nullptr && verdict.score && life.ending == maintenance::Ending::kNone) {
    AskModel(program, *model, life.productive, verdict);
  }
  return &verdict;
}

void EntityCache::AskModel(const maintenance::Program& program, const storage::Model& model,
                           Micros age, maintenance::Verdict& verdict) {
  constexpr int64_t kLeastLookAhead = 24;
  constexpr int64_t kMostLookAhead = 1'000;
  const maintenance::HealthRule& rule = HealthRuleOf(program);
  const int64_t periods = age / rule.period;
  if (!model.fit.chain || !verdict.score || periods == 0) return;
  auto known = alarms_.find(&program);
  if (known == alarms_.end() || known->second.first != model.version) {
    const std::pair made(model.version, health::Alarm(*model.fit.chain, rule.costs));
    known = alarms_.insert_or_assign(&program, made).first;
  }
  health::Alarm& alarm = known->second.second;
  const health::Band band = health::BandOf(*verdict.score);
  verdict.worn = alarm.IsDue(band, periods);
  if (verdict.stale) return;
  if (verdict.worn) verdict.boundary = alarm.Boundary(periods);
  const int64_t look_ahead =
      std::clamp(2 * program.notice / rule.period, kLeastLookAhead, kMostLookAhead);
  if (const std::optional<health::Timing> timing = alarm.TimingOf(band, periods, look_ahead)) {
    const auto length = [&](int64_t count) {
      return std::min(count, kEndOfTime / rule.period) * rule.period;
    };
    verdict.timing = {length(timing->best_wait - 1), length(timing->safe_wait)};
  }
}

void EntityCache::NoteLastVerdict(e10::EntityId entity, maintenance::HealthAlarm& alarm) {
  const KnownHealth& known = healths_[entity];
  if (!known.verdict.score) return;
  alarm.score = *known.verdict.score;
  alarm.age = known.age;
}

}  // namespace fabtrack::server
