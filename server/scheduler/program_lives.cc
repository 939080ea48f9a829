#include "server/scheduler/program_lives.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "server/scheduler/lives.h"
#include "storage/tool_ledgers.h"

namespace fabtrack::server {
namespace {

// Reads the history of each of `members`, only to learn how long their first PMs took.
absl::StatusOr<maintenance::FirstVisits> ReadFirstVisits(Tracker& tracker, const Rulebook& rulebook,
                                                         const maintenance::Program& program,
                                                         const std::vector<e10::EntityId>& members,
                                                         const Monitor& monitor) {
  std::vector<maintenance::MinDurations> read;
  for (const e10::EntityId member : members) {
    if (!monitor(0)) return Cancelled();
    ASSIGN_OR_RETURN(const Snapshot snapshot, tracker.Read(Progress::Read::kLongRunning));
    RETURN_IF_ERROR(snapshot.failure);
    const e10::Tool& tool = snapshot.catalog->tool(member.tool);
    storage::ToolLedgers ledgers({{member.part, maintenance::Ledger(program, nullptr)}},
                                 rulebook.PartsWithClasses(tool, snapshot.now));
    RETURN_IF_ERROR(ledgers.Update(*snapshot.connection, tool, snapshot.revision, /*has_news=*/true,
                                   snapshot.now));
    read.push_back(ledgers.ledger(member.part).min_durations());
  }
  std::vector<const maintenance::MinDurations*> entities;
  for (const maintenance::MinDurations& each : read) entities.push_back(&each);
  return maintenance::FirstVisits(entities);
}

// Collects lives in any order, and never holds many more readings than a fit can take.
class LifeGatherer {
 public:
  void Add(Micros start, health::Life scored, wear::Life raw) {
    const auto is_known = [](const auto& band) { return band.has_value(); };
    if (!raw.HasReadings() && std::ranges::none_of(scored.bands, is_known)) {
      result_.unread += raw.ending == wear::Ending::kStillRunning ? 0 : 1;
      return;
    }
    for (const health::Reading& reading : raw.readings) new_values_ += reading.sensors.size();
    if (raw.ending == wear::Ending::kStillRunning) {
      result_.running.push_back(std::exchange(scored, {}));
      start = kEndOfTime;
    }
    by_start_.emplace(start, BothForms{std::move(scored), std::move(raw)});
    if (new_values_ > wear::kMaxValues / 2) KeepWithinLimit();
  }

  ProgramLives Finish(int64_t whole_lives) && {
    KeepWithinLimit();
    for (auto& [start, life] : by_start_) {
      if (start != kEndOfTime) result_.ended.push_back(std::move(life.scored));
      result_.raw.push_back(std::move(life.raw));
    }
    result_.whole_lives = whole_lives;
    return std::move(result_);
  }

 private:
  struct BothForms {
    health::Life scored;
    wear::Life raw;
  };

  void KeepWithinLimit() {
    std::vector<const wear::Life*> all;
    for (const auto& [start, life] : by_start_) all.push_back(&life.raw);
    const std::vector<const wear::Life*> chosen = wear::ChooseWithinLimit(all);
    const std::set<const wear::Life*> kept(chosen.begin(), chosen.end());
    std::erase_if(by_start_, [&](const auto& entry) {
      const auto& [start, life] = entry;
      if (!life.raw.HasReadings() || kept.contains(&life.raw)) return false;
      if (start != kEndOfTime) result_.over_limit.push_back(life.scored);
      return true;
    });
    new_values_ = 0;
  }

  std::multimap<Micros, BothForms> by_start_;  // Running lives are under kEndOfTime.
  size_t new_values_ = 0;                      // Added since KeepWithinLimit().
  ProgramLives result_;
};

}  // namespace

absl::StatusOr<ProgramLives> ReadLives(Tracker& tracker, Rulebook& rulebook,
                                       const maintenance::Program& program,
                                       const std::vector<e10::EntityId>& members,
                                       const Monitor& monitor) {
  ASSIGN_OR_RETURN(const maintenance::FirstVisits first_visits,
                   ReadFirstVisits(tracker, rulebook, program, members, monitor));
  LifeGatherer gatherer;
  int64_t whole_lives = 0;
  size_t periods = 0;
  for (size_t i = 0; i < members.size(); ++i) {
    ASSIGN_OR_RETURN(const Snapshot snapshot, tracker.Read(Progress::Read::kLongRunning));
    RETURN_IF_ERROR(snapshot.failure);
    ASSIGN_OR_RETURN(const maintenance::Ledger ledger,
                     ReadLedger(snapshot, members[i], program, rulebook, first_visits));
    ASSIGN_OR_RETURN(const Rulebook::Limits limits,
                     rulebook.LimitsOf(members[i], program, snapshot));
    whole_lives += ledger.whole_lives();
    std::vector<maintenance::Lifetime> all = ledger.past_lives();
    all.push_back(ledger.life());
    for (const maintenance::Lifetime& life : all) {
      if (!monitor(static_cast<double>(i) / members.size())) return Cancelled();
      if (!life.from_renewal || life.productive == 0) continue;
      periods += life.period_ends.size();
      if (periods > kMaxPeriods) return TooManyPeriods();
      ASSIGN_OR_RETURN(health::Life scored,
                       ScoreLife(snapshot, members[i], program, *limits.combined, life));
      ASSIGN_OR_RETURN(wear::Life raw,
                       ReadRawLife(snapshot, members[i], HealthRuleOf(program), life));
      gatherer.Add(life.period.from, std::move(scored), std::move(raw));
    }
  }
  return std::move(gatherer).Finish(whole_lives);
}

}  // namespace fabtrack::server
