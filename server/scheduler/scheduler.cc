#include "server/scheduler/scheduler.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/text.h"
#include "core/calendar/situation.h"
#include "server/scheduler/model_in_use.h"
#include "server/scheduler/plant_zone.h"
#include "server/scheduler/review_input.h"

namespace fabtrack::server {
namespace {

using maintenance::Recommendation;
using Doubt = Worklist::Doubt;

constexpr std::chrono::nanoseconds kShortestRest = std::chrono::milliseconds(200);
constexpr std::chrono::nanoseconds kLongestRest = std::chrono::seconds(10);
constexpr Micros kClockStep = 5 * kSecond;  // With no news, a pass runs this often.
constexpr size_t kChangesPerCommit = 200;   // More would keep acks waiting.

std::vector<Doubt> DoubtsIn(const ReviewInput& input) {
  std::vector<Doubt> doubts;
  for (const auto& [program, group] : input.groups) {
    const std::string about = absl::StrCat("program ", program->name, ": ");
    if (group.tracked == 0) {
      doubts.push_back({Doubt::Kind::kEmptyProgram, "",
                        about + "it covers no entity whose states are tracked; check its names"});
    } else if (!group.objection.empty()) {
      doubts.push_back(
          {Doubt::Kind::kNoModel, "", absl::StrCat(about, group.objection, kWithoutModel)});
    } else if (!group.fallback.empty()) {
      doubts.push_back({Doubt::Kind::kNoModel, "",
                        absl::StrCat(about, "its PMs go by the best fixed age: ", group.fallback)});
    }
    if (!group.lead_doubt.empty())
      doubts.push_back({Doubt::Kind::kNoModel, "", about + group.lead_doubt});
  }
  std::ranges::sort(doubts, {}, &Doubt::message);
  for (const maintenance::Standing& standing : input.standings) {
    if (standing.verdict == nullptr || !standing.verdict->stale) continue;
    const bool by_age = standing.verdict->judgement && !standing.verdict->judgement->stale;
    doubts.push_back(
        {Doubt::Kind::kStaleReadings, standing.name,
         absl::StrCat(standing.name, ": its readings are stale; only PM intervals apply",
                      by_age ? ", and the fixed age" : "")});
  }
  for (const auto& [entity, doubt] : input.doubted_limits) {
    doubts.push_back({Doubt::Kind::kOutdatedLimits, entity, absl::StrCat(entity, ": ", doubt)});
  }
  for (const auto& [entity, names] : input.unknown_classes) {
    const auto quote = [](std::string* out, const std::string& name) { *out += Quote(name); };
    doubts.push_back(
        {Doubt::Kind::kUnknownClass, entity,
         absl::StrCat(entity, ": its program has no PM class ", absl::StrJoin(names, " or ", quote),
                      ", so PMs of that name close nothing; add the name to a class's `was`, or "
                      "correct the events")});
  }
  return doubts;
}

// Returns the last record of recommendation `id`.
absl::StatusOr<EntityCache::Stored> FindRecommendation(storage::Connection& connection,
                                                       int64_t id) {
  const storage::KeyedRecords<Recommendation> stored(connection);
  ASSIGN_OR_RETURN(const auto first, stored.At(id));
  if (!first || first->content.id != id) {
    return absl::NotFoundError(absl::StrCat("id: there is no recommendation ", id));
  }
  const std::string key = storage::KeyOf(first->content);
  ASSIGN_OR_RETURN(auto next, stored.Latest(key));
  if (next && next->content.id == id) return *next;
  EntityCache::Stored last = *first;
  while (true) {
    ASSIGN_OR_RETURN(next, stored.Next(key, last.revision));
    if (!next || next->content.id != id) return last;
    last = *next;
  }
}

}  // namespace

Scheduler::~Scheduler() {
  Stop();
  if (thread_.joinable()) thread_.join();
}

void Scheduler::Start(StartFit start_fit) {
  thread_ = std::thread([this, start_fit = std::move(start_fit)] { Run(start_fit); });
}

void Scheduler::Stop() {
  const std::lock_guard lock(stop_mutex_);
  stopping_ = true;
  on_stop_.notify_one();
}

void Scheduler::Run(const StartFit& start_fit) {
  Revision seen = -1;
  Micros seen_at = 0;
  int rests = 0;  // Counted, as the injected clock may stand still.
  absl::Status last_status;
  std::chrono::nanoseconds rest = kShortestRest;
  const auto wait = [&] {
    std::unique_lock lock(stop_mutex_);
    return !on_stop_.wait_for(lock, std::exchange(rest, kShortestRest),
                              [&] { return stopping_.load(); });
  };
  while (wait()) {
    const bool has_news =
        tracker_->projected() != seen || std::abs(tracker_->now() - seen_at) >= kClockStep;
    if (!has_news && ++rests < kClockStep * 1'000 / kShortestRest.count()) continue;
    rests = 0;
    seen = tracker_->projected();
    seen_at = tracker_->now();
    std::unique_lock lock(cache_mutex_);
    const auto start = std::chrono::steady_clock::now();
    const absl::StatusOr<Findings> findings = Pass(/*asked=*/false);
    rest = std::clamp(10 * (std::chrono::steady_clock::now() - start), kShortestRest, kLongestRest);
    lock.unlock();

    absl::Status status = findings.status();
    if (findings.ok()) {
      for (const std::string& program : findings->fits) status.Update(start_fit(program));
    }
    if (!status.ok() && status != last_status && !stopping_) {
      spdlog::error("the scheduler is held up: {}", std::string(status.message()));
    }
    last_status = status;
  }
}

absl::StatusOr<Snapshot> Scheduler::Refresh(Progress::Read read) {
  ASSIGN_OR_RETURN(Snapshot snapshot, tracker_->Read(read));
  RETURN_IF_ERROR(cache_.Refresh(snapshot));
  has_scheduled_programs_ = std::ranges::any_of(
      cache_.rulebook().programs(), [](const auto* each) { return calendar::IsScheduled(*each); });
  return snapshot;
}

absl::StatusOr<Scheduler::Findings> Scheduler::Examine(bool asked) {
  while (!stopping_) {
    ASSIGN_OR_RETURN(const Snapshot snapshot,
                     Refresh(asked ? Progress::Read::kCurrent : Progress::Read::kProjected));
    RETURN_IF_ERROR(snapshot.failure);
    if (cache_.rulebook().programs().empty() && cache_.recommendations().open().empty())
      return Findings();
    ASSIGN_OR_RETURN(ReviewInput input, GatherReviewInput(snapshot, cache_));
    if (!input.complete) continue;
    for (maintenance::Standing& standing : input.standings) standing.catching_up &= !asked;
    const RecommendationIndex& index = cache_.recommendations();
    Findings findings = {index.WithdrawOrphans(*snapshot.catalog), DoubtsIn(input)};
    const absl::TimeZone zone = PlantZoneOrUtc(*snapshot.catalog);
    for (Recommendation& changed : Review(input.standings, snapshot.now, zone)) {
      index.PrepareToStore(*snapshot.catalog, changed);
      findings.changed.push_back(std::move(changed));
    }
    if (!asked) findings.fits = refitter_.Choose(input, cache_.rulebook(), snapshot.now);
    return findings;
  }
  return absl::UnavailableError("the daemon is stopping");
}

absl::StatusOr<Scheduler::Findings> Scheduler::Pass(bool asked) {
  ASSIGN_OR_RETURN(Findings findings, Examine(asked));
  RETURN_IF_ERROR(Store(kSchedulerName, std::exchange(findings.changed, {})));
  return findings;
}

absl::Status Scheduler::Store(const std::string& caller, std::vector<Recommendation> changed) {
  for (size_t first = 0; first < changed.size(); first += kChangesPerCommit) {
    RETURN_IF_ERROR(tracker_->Write(
        [&](Turn& turn) -> absl::Status {
          for (Recommendation& each : absl::MakeSpan(changed).subspan(first, kChangesPerCommit)) {
            if (each.id == 0) each.id = turn.next_revision();
            RETURN_IF_ERROR(turn.Append(caller, std::move(each)).status());
          }
          return absl::OkStatus();
        },
        epoch_));
  }
  return absl::OkStatus();
}

absl::StatusOr<Worklist> Scheduler::CurrentWorklist() {
  const std::lock_guard lock(cache_mutex_);
  absl::StatusOr<Findings> findings = Pass(/*asked=*/true);
  Worklist list;
  if (findings.ok()) {
    list.doubts = std::move(findings->doubts);
  } else {
    list.doubts.push_back(
        {Doubt::Kind::kStopped, "",
         absl::StrCat("the list may be out of date: ", findings.status().message())});
  }
  RETURN_IF_ERROR(Refresh(Progress::Read::kProjected).status());
  list.revision = cache_.journal_revision();
  for (const auto& [id, stored] : cache_.recommendations().open()) list.open.push_back(stored);
  return list;
}

absl::StatusOr<EntityCache::Stored> Scheduler::Decide(const std::string& caller, int64_t id,
                                                      const maintenance::Decision& decision) {
  const auto decide = [&](const Snapshot& snapshot,
                          const EntityCache::Stored& stored) -> absl::StatusOr<Outcome> {
    Recommendation decided = stored.content;
    RETURN_IF_ERROR(maintenance::Decide(decision, snapshot.now, decided));
    const auto entity = snapshot.catalog->Find(decided.entity);
    if (decided != stored.content && entity && decided.alarm && !decided.open()) {
      cache_.NoteLastVerdict(*entity, *decided.alarm);
      decided.score = decided.alarm->score;
    }
    return Outcome{stored, std::move(decided)};
  };
  return ApplyDecision(caller, id, decide);
}

absl::StatusOr<EntityCache::Stored> Scheduler::Reopen(const std::string& caller, int64_t id,
                                                      const maintenance::Decision& decision) {
  const auto reopen = [&](const Snapshot& snapshot,
                          const EntityCache::Stored& named) -> absl::StatusOr<Outcome> {
    ASSIGN_OR_RETURN(const auto found, storage::KeyedRecords<Recommendation>(*snapshot.connection)
                                           .Latest(storage::KeyOf(named.content)));
    const EntityCache::Stored latest = found.value_or(named);
    Recommendation reopened = latest.content;
    RETURN_IF_ERROR(maintenance::Reopen(decision, snapshot.now, named.content, reopened));
    return Outcome{latest, std::move(reopened)};
  };
  return ApplyDecision(caller, id, reopen);
}

absl::StatusOr<EntityCache::Stored> Scheduler::ApplyDecision(const std::string& caller, int64_t id,
                                                             Decider decide) {
  const std::lock_guard lock(cache_mutex_);
  RETURN_IF_ERROR(Pass(/*asked=*/true).status());
  Recommendation decided;
  {
    ASSIGN_OR_RETURN(const Snapshot snapshot, Refresh(Progress::Read::kProjected));
    ASSIGN_OR_RETURN(const EntityCache::Stored named, FindRecommendation(*snapshot.connection, id));
    ASSIGN_OR_RETURN(Outcome outcome, decide(snapshot, named));
    if (outcome.after == outcome.before.content) return outcome.before;
    decided = std::move(outcome.after);
  }
  RETURN_IF_ERROR(Store(caller, {decided}));
  // The decision stands even if this pass fails, and a later one makes up for it.
  Pass(/*asked=*/true).IgnoreError();
  ASSIGN_OR_RETURN(const Snapshot snapshot, Refresh(Progress::Read::kProjected));
  return FindRecommendation(*snapshot.connection, decided.id);
}

absl::Status Scheduler::ReadJournal() {
  const std::lock_guard lock(cache_mutex_);
  return Refresh(Progress::Read::kCurrent).status();
}

absl::Status Scheduler::Consult(absl::FunctionRef<absl::Status(const Snapshot&, EntityCache&)> use,
                                Progress::Read read) {
  const std::lock_guard lock(cache_mutex_);
  while (!stopping_) {
    ASSIGN_OR_RETURN(const Snapshot snapshot, Refresh(read));
    ASSIGN_OR_RETURN(const bool updated, cache_.UpdateLedgers(snapshot));
    if (updated) return use(snapshot, cache_);
  }
  return absl::UnavailableError("the daemon is stopping");
}

}  // namespace fabtrack::server
