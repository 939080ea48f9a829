#include "server/services/maintenance.h"

#include <algorithm>
#include <deque>
#include <optional>
#include <tuple>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "proto/support/enum_table.h"
#include "server/scheduler/calendar_keeper.h"
#include "server/scheduler/plant_zone.h"
#include "server/scheduler/scheduler.h"
#include "server/services/entity_filter.h"
#include "server/services/paging.h"
#include "server/wire/admission.h"

namespace fabtrack::server {
namespace {

using maintenance::Recommendation;
using Stored = EntityCache::Stored;

constexpr auto kRecommendationStates =
    MakeEnumTable<maintenance::Stage, v1::Recommendation::State>({
        {maintenance::Stage::kUpcoming, v1::Recommendation::STATE_UPCOMING},
        {maintenance::Stage::kHeld, v1::Recommendation::STATE_HELD},
        {maintenance::Stage::kReleased, v1::Recommendation::STATE_RELEASED},
        {maintenance::Stage::kAccepted, v1::Recommendation::STATE_ACCEPTED},
        {maintenance::Stage::kDeferred, v1::Recommendation::STATE_DEFERRED},
        {maintenance::Stage::kDismissed, v1::Recommendation::STATE_DISMISSED},
        {maintenance::Stage::kDone, v1::Recommendation::STATE_DONE},
    });

v1::Warning::Kind WarningKindOf(Worklist::Doubt::Kind kind) {
  switch (kind) {
    case Worklist::Doubt::Kind::kStaleReadings:
      return v1::Warning::KIND_STALE_READINGS;
    case Worklist::Doubt::Kind::kNoModel:
      return v1::Warning::KIND_NO_MODEL;
    case Worklist::Doubt::Kind::kEmptyProgram:
      return v1::Warning::KIND_EMPTY_PROGRAM;
    case Worklist::Doubt::Kind::kOutdatedLimits:
      return v1::Warning::KIND_OUTDATED_LIMITS;
    case Worklist::Doubt::Kind::kUnknownClass:
      return v1::Warning::KIND_UNKNOWN_PM_CLASS;
    case Worklist::Doubt::Kind::kStopped:
      return v1::Warning::KIND_SCHEDULER_STOPPED;
  }
  return v1::Warning::KIND_UNSPECIFIED;
}

constexpr int64_t kChangesPerStep = 500;
// The most records that are scanned for one page of closed recommendations.
constexpr int64_t kMaxScanned = 20'000;
constexpr int kMaxWarnings = 1'000;

// Gives the recommendation the name that its entity has now. Returns false if the entity is gone.
bool UpdateName(const e10::Catalog& catalog, Recommendation& recommendation) {
  const std::optional<e10::EntityId> entity = catalog.Find(storage::FirstNameOf(recommendation));
  if (entity) recommendation.entity = catalog.NameOf(*entity);
  return entity.has_value();
}

// Picks recommendations by entity, and words them for the plant's clock.
class Presenter {
 public:
  explicit Presenter(const Repeated<std::string>& entities = {})
      : asked_(entities.begin(), entities.end()) {}

  // Takes the time, the zone and the aliases from `snapshot`. Call it before the other methods.
  void Follow(const Snapshot& snapshot) {
    if (std::exchange(corrected_, snapshot.catalog->corrected()) != snapshot.catalog->corrected()) {
      filter_.emplace(*snapshot.catalog, asked_);
    }
    now_ = snapshot.now;
    zone_ = PlantZoneOrUtc(*snapshot.catalog);
  }

  bool Wants(const std::string& entity) const { return filter_ && filter_->Picks(entity); }

  void Fill(const Stored& stored, v1::Recommendation& wire) const {
    const Recommendation& each = stored.content;
    wire.set_id(each.id);
    wire.set_entity(each.entity);
    wire.set_pm_class(each.pm_class);
    wire.set_by_health(each.for_health());
    wire.set_program(each.program);
    wire.set_state(kRecommendationStates.ToWire(each.stage));
    *wire.mutable_earliest() = ToTimestamp(each.window.from);
    *wire.mutable_latest() = ToTimestamp(each.window.to);
    wire.set_reason(ReasonFor(each, zone_, now_));
    wire.set_planner(each.planner);
    wire.set_grounds(each.grounds);
    if (each.stage == maintenance::Stage::kDeferred) {
      *wire.mutable_deferred_until() = ToTimestamp(each.deferred_until);
    }
    *wire.mutable_update_time() = ToTimestamp(stored.received);
    wire.set_may_start(each.may_start());
    if (IsReal(each.done_at)) *wire.mutable_done_time() = ToTimestamp(each.done_at);
    if (each.open() && IsReal(each.planned_start)) {
      *wire.mutable_planned_start() = ToTimestamp(each.planned_start);
    }
  }

 private:
  std::vector<std::string> asked_;
  std::optional<EntityFilter> filter_;  // What the names in `asked_` stand for.
  Revision corrected_ = -1;
  absl::TimeZone zone_ = absl::UTCTimeZone();
  Micros now_ = 0;
};

// Keeps nothing but the revision that its reader has, and the rest of the snapshot.
class RecommendationFeed : public Feed {
 public:
  RecommendationFeed(Tracker& tracker, const v1::WatchRecommendationsRequest& request)
      : tracker_(&tracker), presenter_(request.entities()) {
    if (request.has_after_revision()) known_ = request.after_revision();
  }

  absl::StatusOr<Step> Next(google::protobuf::Message& message) override {
    auto& response = dynamic_cast<v1::WatchRecommendationsResponse&>(message);
    const bool first = !std::exchange(started_, true);
    if (first && !known_) RETURN_IF_ERROR(TakeSnapshot());
    if (in_snapshot_) return SendSnapshot(response);
    while (first || tracker_->projected() > known_) {
      RETURN_IF_ERROR(AddChanges(response));
      if (first || !response.recommendations().empty()) return Step::kSend;
    }
    return Step::kWait;
  }

 private:
  absl::Status TakeSnapshot() {
    ASSIGN_OR_RETURN(const Snapshot snapshot, tracker_->Read(Progress::Read::kProjected));
    presenter_.Follow(snapshot);
    ASSIGN_OR_RETURN(known_, storage::Journal(*snapshot.connection).LastRevision());
    ASSIGN_OR_RETURN(std::vector<Stored> latest,
                     storage::KeyedRecords<Recommendation>(*snapshot.connection).AllLatest());
    for (Stored& each : latest) {
      if (each.content.open() && UpdateName(*snapshot.catalog, each.content) &&
          presenter_.Wants(each.content.entity)) {
        unsent_.push_back(std::move(each));
      }
    }
    in_snapshot_ = true;
    return absl::OkStatus();
  }

  Step SendSnapshot(v1::WatchRecommendationsResponse& response) {
    response.set_snapshot(true);
    for (; !unsent_.empty() && response.recommendations_size() < kChangesPerStep;
         unsent_.pop_back()) {
      presenter_.Fill(unsent_.back(), *response.add_recommendations());
    }
    in_snapshot_ = !unsent_.empty();
    if (!in_snapshot_) response.set_revision(known_.value_or(0));
    return Step::kSend;
  }

  absl::Status AddChanges(v1::WatchRecommendationsResponse& response) {
    ASSIGN_OR_RETURN(const Snapshot snapshot, tracker_->Read(Progress::Read::kProjected));
    presenter_.Follow(snapshot);
    ASSIGN_OR_RETURN(const Revision last, storage::Journal(*snapshot.connection).LastRevision());
    if (known_ > last) {
      return absl::OutOfRangeError(
          absl::StrCat("after_revision: this database is only at revision ", last,
                       ", perhaps after a restore; watch again from a snapshot"));
    }
    ASSIGN_OR_RETURN(auto changes, storage::KeyedRecords<Recommendation>(*snapshot.connection)
                                       .After(known_.value_or(0), kChangesPerStep));
    for (Stored& each : changes) {
      UpdateName(*snapshot.catalog, each.content);
      if (presenter_.Wants(each.content.entity))
        presenter_.Fill(each, *response.add_recommendations());
    }
    known_ = std::ssize(changes) < kChangesPerStep ? last : changes.back().revision;
    response.set_revision(*known_);
    return absl::OkStatus();
  }

  Tracker* tracker_;
  Presenter presenter_;
  std::optional<Revision> known_;
  bool started_ = false;
  bool in_snapshot_ = false;
  std::vector<Stored> unsent_;
};

// Adds `stored` to the page if the request wants it. If the page is full, it sets `token` as the
// next page's and returns false.
bool AddToPage(const Stored& stored, const Presenter& presenter, const PageRequest& page,
               const PageToken& token, size_t& bytes, v1::ListRecommendationsResponse& response) {
  if (!presenter.Wants(stored.content.entity)) return true;
  if (std::cmp_equal(response.recommendations_size(), page.size) ||
      (bytes > kMaxPageBytes && !response.recommendations().empty())) {
    response.set_next_page_token(token.Encode());
    return false;
  }
  v1::Recommendation& wire = *response.add_recommendations();
  presenter.Fill(stored, wire);
  bytes += wire.ByteSizeLong();
  return true;
}

void ListOpen(std::vector<Stored> open, const e10::Catalog& catalog, const Presenter& presenter,
              const PageRequest& page, v1::ListRecommendationsResponse& response) {
  const auto place = [](const Stored& each) {
    return std::pair(each.content.window.to, static_cast<size_t>(each.content.id));
  };
  std::ranges::sort(open, {}, place);
  size_t bytes = response.ByteSizeLong();  // Of its warnings.
  for (Stored& each : open) {
    if (!UpdateName(catalog, each.content)) continue;
    const auto [latest, id] = place(each);
    if (!page.token.name.empty() && place(each) < std::pair(page.token.number, page.token.offset))
      continue;
    if (!AddToPage(each, presenter, page, {"open", latest, id}, bytes, response)) return;
  }
}

absl::Status CheckAgainstHistory(const Snapshot& snapshot, EntityCache& cache,
                                 Recommendation& closed) {
  const std::optional<e10::EntityId> entity = snapshot.catalog->Find(closed.entity);
  if (!entity) return absl::OkStatus();
  const maintenance::Program& program = *cache.ProgramsOf(entity->tool)[entity->part];
  if (&program == &maintenance::NoProgram()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const storage::ToolLedgers* ledgers,
                   cache.LedgersOf(snapshot, snapshot.catalog->tool(entity->tool)));
  CheckDone(program, ledgers->ledger(entity->part), closed);
  return absl::OkStatus();
}

absl::Status ListClosed(const Snapshot& snapshot, EntityCache& cache, const Presenter& presenter,
                        const PageRequest& page, v1::ListRecommendationsResponse& response) {
  const storage::KeyedRecords<Recommendation> stored(*snapshot.connection);
  Revision next = page.token.name.empty() ? response.revision() : page.token.number;
  size_t bytes = response.ByteSizeLong();  // Of its warnings.
  for (int64_t scanned = 0; scanned < kMaxScanned; scanned += kChangesPerStep) {
    ASSIGN_OR_RETURN(auto changes, stored.DownFrom(next, kChangesPerStep));
    if (changes.empty()) return absl::OkStatus();
    for (Stored& each : changes) {
      const std::string key = storage::KeyOf(each.content);
      if (each.content.open() || !UpdateName(*snapshot.catalog, each.content) ||
          !presenter.Wants(each.content.entity)) {
        continue;
      }
      // A later record of the same recommendation has reopened or corrected it.
      ASSIGN_OR_RETURN(const auto later, stored.Next(key, each.revision));
      if (later && later->content.id == each.content.id) continue;
      RETURN_IF_ERROR(CheckAgainstHistory(snapshot, cache, each.content));
      if (!AddToPage(each, presenter, page, {"closed", each.revision}, bytes, response)) {
        return absl::OkStatus();
      }
    }
    next = changes.back().revision - 1;
  }
  response.set_next_page_token(PageToken{"closed", next}.Encode());
  return absl::OkStatus();
}

template <typename Request, typename Response>
absl::Status Decide(const Call& call, const Request& request, maintenance::Decision decision,
                    Response& response, decltype(&Scheduler::Decide) apply = &Scheduler::Decide) {
  decision.planner = request.planner().empty() ? call.caller : request.planner();
  decision.grounds = request.grounds();
  RETURN_IF_ERROR(
      Demand(!absl::StripAsciiWhitespace(decision.planner).empty(), "planner", "say who decides"));
  RETURN_IF_ERROR(At("planner", CheckText(decision.planner, e10::kMaxNameBytes)));
  RETURN_IF_ERROR(At("grounds", CheckText(decision.grounds, kMaxReasonBytes)));
  const auto decide = [&] { return (call.scheduler->*apply)(call.caller, request.id(), decision); };
  ASSIGN_OR_RETURN(Stored stored, call.calendar_keeper->Decide(decide));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kProjected));
  Presenter presenter;
  presenter.Follow(snapshot);
  UpdateName(*snapshot.catalog, stored.content);
  presenter.Fill(stored, *response.mutable_recommendation());
  return absl::OkStatus();
}

}  // namespace

absl::Status ListRecommendations(const Call& call, const v1::ListRecommendationsRequest& request,
                                 v1::ListRecommendationsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  if (!page.token.name.empty() && page.token.name != (request.closed() ? "closed" : "open")) {
    return BadToken();
  }
  RETURN_IF_ERROR(CheckEntityCount(request.entities()));
  // If this fails, the rows say that the calendar has no start for them.
  call.calendar_keeper->PlanUnlessStarted().IgnoreError();
  ASSIGN_OR_RETURN(Worklist list, call.scheduler->CurrentWorklist());
  Presenter presenter(request.entities());
  {
    ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kProjected));
    const std::vector<std::string> names(request.entities().begin(), request.entities().end());
    RETURN_IF_ERROR(EntityFilter::CheckKnown(*snapshot.catalog, names));
    presenter.Follow(snapshot);
    response.set_revision(list.revision);
    for (Worklist::Doubt& doubt : list.doubts) {
      if (response.warnings_size() == kMaxWarnings) break;
      if (!doubt.entity.empty() && !presenter.Wants(doubt.entity)) continue;
      AddWarning(WarningKindOf(doubt.kind), std::move(doubt.message), *response.mutable_warnings());
    }
    if (!request.closed()) {
      ListOpen(std::move(list.open), *snapshot.catalog, presenter, page, response);
      return absl::OkStatus();
    }
  }
  return call.scheduler->Consult([&](const Snapshot& snapshot, EntityCache& cache) {
    return ListClosed(snapshot, cache, presenter, page, response);
  });
}

absl::StatusOr<std::unique_ptr<Feed>> WatchRecommendations(
    const Call& call, const v1::WatchRecommendationsRequest& request) {
  RETURN_IF_ERROR(Demand(request.after_revision() >= 0, "after_revision", "is negative"));
  RETURN_IF_ERROR(CheckEntityCount(request.entities()));
  return std::make_unique<RecommendationFeed>(*call.tracker, request);
}

absl::Status AcceptRecommendation(const Call& call, const v1::AcceptRecommendationRequest& request,
                                  v1::AcceptRecommendationResponse& response) {
  return Decide(call, request, {maintenance::Stage::kAccepted}, response);
}

absl::Status DeferRecommendation(const Call& call, const v1::DeferRecommendationRequest& request,
                                 v1::DeferRecommendationResponse& response) {
  const absl::StatusOr<Micros> until = FromWire(request.until());
  RETURN_IF_ERROR(At("until", until.status()));
  return Decide(call, request, {.stage = maintenance::Stage::kDeferred, .until = *until}, response);
}

absl::Status DismissRecommendation(const Call& call,
                                   const v1::DismissRecommendationRequest& request,
                                   v1::DismissRecommendationResponse& response) {
  RETURN_IF_ERROR(Demand(!absl::StripAsciiWhitespace(request.grounds()).empty(), "grounds",
                         "say why the PM is skipped"));
  return Decide(call, request, {maintenance::Stage::kDismissed}, response);
}

absl::Status ReopenRecommendation(const Call& call, const v1::ReopenRecommendationRequest& request,
                                  v1::ReopenRecommendationResponse& response) {
  return Decide(call, request, {}, response, &Scheduler::Reopen);
}

}  // namespace fabtrack::server
