#include "server/scheduler/lives.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/scheduler/period_reader.h"
#include "server/scheduler/recommendation_index.h"
#include "storage/readings.h"
#include "storage/tool_ledgers.h"

namespace fabtrack::server {

absl::Status TooManyPeriods() {
  return absl::ResourceExhaustedError(absl::StrCat(
      "the lives have over ", kMaxPeriods, " periods; give the program's health a longer period"));
}

absl::StatusOr<maintenance::Ledger> ReadLedger(const Snapshot& snapshot, e10::EntityId entity,
                                               const maintenance::Program& program,
                                               const Rulebook& rulebook,
                                               const maintenance::FirstVisits& first_visits) {
  // The entity's recommendations help decide which class an unnamed PM belongs to, and so whether
  // it renews the entity.
  const e10::Catalog& catalog = *snapshot.catalog;
  const storage::KeyedRecords<maintenance::Recommendation> stored(*snapshot.connection);
  RecommendationIndex recommendations;
  std::vector<std::string> slots = {""};
  for (const maintenance::PmClass& pm_class : program.pm_classes) {
    slots.push_back(pm_class.name);
    slots.insert(slots.end(), pm_class.was.begin(), pm_class.was.end());
  }
  for (const std::string& name : rulebook.corrections().NamesOf(entity, catalog)) {
    for (const std::string& slot : slots) {
      const maintenance::Recommendation key = {
          .entity = name, .by_health = slot.empty(), .pm_class = slot};
      ASSIGN_OR_RETURN(const auto latest, stored.Latest(storage::KeyOf(key)));
      if (latest) recommendations.Add(*latest, catalog.aliases());
    }
  }
  maintenance::Ledger blank(program, recommendations.SlotsOf(catalog.NameOf(entity)));
  blank.CompareWith(&first_visits);
  blank.KeepLives(HealthRuleOf(program).period, kMaxPeriods / 4);
  const e10::Tool& tool = catalog.tool(entity.tool);
  storage::ToolLedgers ledgers({{entity.part, blank}},
                               rulebook.PartsWithClasses(tool, snapshot.now));
  RETURN_IF_ERROR(ledgers.Update(*snapshot.connection, tool, snapshot.revision, /*has_news=*/true,
                                 snapshot.now));
  if (ledgers.ledger(entity.part).overflowed()) return TooManyPeriods();
  return ledgers.ledger(entity.part);
}

absl::StatusOr<std::vector<health::Reading>> ReadWindowNow(const Snapshot& snapshot,
                                                           e10::EntityId entity,
                                                           const maintenance::Program& program,
                                                           const health::Limits& limits,
                                                           const maintenance::Lifetime& life) {
  return storage::ReadWindow(*snapshot.connection, entity, {life.period.from, kEndOfTime}, limits,
                             HealthRuleOf(program).window);
}

absl::StatusOr<health::Assessment> AssessNow(const Snapshot& snapshot, e10::EntityId entity,
                                             const maintenance::Program& program,
                                             const health::Limits& limits,
                                             const maintenance::Lifetime& life) {
  ASSIGN_OR_RETURN(const std::vector<health::Reading> readings,
                   ReadWindowNow(snapshot, entity, program, limits, life));
  return health::Assess(readings, limits, HealthRuleOf(program).window);
}

// Only each period's last window is read, however many readings there are in between.
absl::StatusOr<health::Life> ScoreLife(const Snapshot& snapshot, e10::EntityId entity,
                                       const maintenance::Program& program,
                                       const health::Limits& limits,
                                       const maintenance::Lifetime& life) {
  const maintenance::HealthRule& rule = HealthRuleOf(program);
  health::Life scored = {.length = static_cast<double>(life.productive) / rule.period,
                         .failed = life.failed()};
  Micros scored_until = life.period.from - 1;
  for (const Micros end : life.period_ends) {
    // A failure at the very end of a period falls within it.
    if (scored.failed && std::ssize(scored.bands) + 1 >= scored.length) break;
    const Period period = {std::exchange(scored_until, end) + 1, end + 1};
    // With no new reading an unknown score stays so, and the old window is not read over and over.
    if (!scored.bands.empty() && !scored.bands.back()) {
      ASSIGN_OR_RETURN(const auto news,
                       storage::ReadReadings(*snapshot.connection, entity, period, 1, SIZE_MAX));
      if (news.empty()) {
        scored.bands.emplace_back();
        continue;
      }
    }
    ASSIGN_OR_RETURN(const std::vector<health::Reading> readings,
                     storage::ReadWindow(*snapshot.connection, entity, {life.period.from, end + 1},
                                         limits, rule.window));
    const health::Assessment last = health::Assess(readings, limits, rule.window);
    const bool known = last.score && !IsStale(last.time, program, end);
    scored.bands.push_back(known ? std::optional(health::BandOf(*last.score)) : std::nullopt);
  }
  return scored;
}

absl::StatusOr<wear::Life> ReadRawLife(const Snapshot& snapshot, e10::EntityId entity,
                                       const maintenance::HealthRule& rule,
                                       const maintenance::Lifetime& life) {
  wear::Life raw = {.length = static_cast<double>(life.productive) / rule.period,
                    .ending = life.failed() ? wear::Ending::kFailure : wear::Ending::kPm};
  if (life.ending == maintenance::Ending::kNone) raw.ending = wear::Ending::kStillRunning;
  const auto add = [&](std::vector<health::Reading> means) {
    std::ranges::move(means, std::back_inserter(raw.readings));
  };
  if (life.period_ends.empty()) return raw;
  PeriodReader reader(entity, life);
  RETURN_IF_ERROR(reader.ReadOn(*snapshot.connection, life, life.period_ends.back(), add));
  add(reader.OpenPeriod(life));
  return raw;
}

}  // namespace fabtrack::server
