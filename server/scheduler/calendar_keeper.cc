#include "server/scheduler/calendar_keeper.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "absl/types/span.h"
#include "core/base/status_macros.h"
#include "core/calendar/pin.h"

namespace fabtrack::server {
namespace {

constexpr std::chrono::nanoseconds kShortestPause = std::chrono::seconds(1);
constexpr std::chrono::nanoseconds kLongestPause = std::chrono::seconds(60);
constexpr size_t kMostTasksOfCall = 60;
constexpr int64_t kMostSearchSteps = 3'000'000;
constexpr size_t kSeriesPerCommit = 100;  // More would keep acks waiting.

// A pin is looked for among the PMs up to this long after the latest pin or the new one.
constexpr Micros kReachOfPins = 56 * kDay;

Micros LatestPinIn(const calendar::Situation& situation) {
  Micros latest = situation.now;
  for (const calendar::CoveredEntity& entity : situation.entities) {
    for (const calendar::Series& series : entity.series) {
      for (const calendar::Booking& booking : series.booked.bookings) {
        if (!booking.pinned_by.empty()) latest = std::max(latest, booking.start);
      }
    }
  }
  return latest;
}

}  // namespace

CalendarKeeper::~CalendarKeeper() {
  Stop();
  if (thread_.joinable()) thread_.join();
}

void CalendarKeeper::Start() {
  started_ = true;
  thread_ = std::thread([this] { Run(); });
}

void CalendarKeeper::Stop() {
  const std::lock_guard lock(stop_mutex_);
  stopping_ = true;
  on_stop_.notify_one();
}

void CalendarKeeper::Run() {
  std::pair<Revision, Micros> seen = {-1, 0};  // The revision and the minute of the last round.
  absl::Status last_status;
  std::chrono::nanoseconds pause = kShortestPause;
  const auto wait = [&] {
    std::unique_lock lock(stop_mutex_);
    return !on_stop_.wait_for(lock, std::exchange(pause, kShortestPause),
                              [&] { return stopping_.load(); });
  };
  while (wait()) {
    const std::pair<Revision, Micros> present = {tracker_->projected(), tracker_->now() / kMinute};
    if (!scheduler_->has_scheduled_programs() || std::exchange(seen, present) == present) continue;
    const auto start = std::chrono::steady_clock::now();
    const absl::Status status = SearchUnasked();
    pause =
        std::clamp(10 * (std::chrono::steady_clock::now() - start), kShortestPause, kLongestPause);
    if (!status.ok() && status != last_status && !stopping_) {
      spdlog::error("the PM calendar is held up: {}", std::string(status.message()));
    }
    last_status = status;
  }
}

absl::Status CalendarKeeper::SearchUnasked() {
  const Monitor go_on = [this](double /*done*/) { return !stopping_; };
  const int64_t generation = generation_;
  ASSIGN_OR_RETURN(const SituationReader::Reading reading, reader_.Read(/*asked=*/false, go_on));
  const calendar::Situation& situation = reading.situation;
  ASSIGN_OR_RETURN(const calendar::Plan draft, MakePlan(situation, situation.now, 0, go_on));
  if (IsSettled(draft)) return absl::OkStatus();
  ASSIGN_OR_RETURN(const calendar::Plan plan,
                   MakePlan(situation, situation.now, kMostSearchSteps, go_on));
  const std::lock_guard turn(turn_mutex_);
  if (generation == generation_) return StoreSearched(plan);
  ASSIGN_OR_RETURN(const SituationReader::Reading present, reader_.Read(/*asked=*/false, go_on));
  ASSIGN_OR_RETURN(const calendar::Plan fitted, CarryOver(plan, situation, present.situation));
  return Store(kSchedulerName, fitted.changed);
}

int64_t CalendarKeeper::StepsOfCall(const calendar::Plan& draft) const {
  if (following_) return 0;
  return !started_ || draft.task_count <= kMostTasksOfCall ? kMostSearchSteps : 0;
}

absl::StatusOr<CalendarView> CalendarKeeper::Current(Micros next) {
  const int64_t generation = generation_;
  ASSIGN_OR_RETURN(SituationReader::Reading reading, reader_.Read(/*asked=*/true));
  CalendarView view = {.situation = std::move(reading.situation), .revision = reading.revision};
  const Micros until = view.situation.now + next;
  ASSIGN_OR_RETURN(view.plan, MakePlan(view.situation, until, 0));
  const int64_t steps = StepsOfCall(view.plan);
  if (steps == 0 || view.plan.horizon.count == 0 || IsSettled(view.plan)) return view;
  ASSIGN_OR_RETURN(view.plan, MakePlan(view.situation, until, steps));
  std::unique_lock turn(turn_mutex_);
  if (generation == generation_) {
    // While writes are refused, the calendar can still be read.
    StoreSearched(view.plan).IgnoreError();
    return view;
  }
  // The answer must be the plan that was stored meanwhile.
  turn.unlock();
  ASSIGN_OR_RETURN(reading, reader_.Read(/*asked=*/true));
  view = {.situation = std::move(reading.situation), .revision = reading.revision};
  ASSIGN_OR_RETURN(view.plan, MakePlan(view.situation, until, 0));
  return view;
}

absl::Status CalendarKeeper::StoreSearched(const calendar::Plan& plan) {
  RETURN_IF_ERROR(Store(kSchedulerName, plan.changed));
  searched_digest_ = plan.digest;
  return absl::OkStatus();
}

absl::Status CalendarKeeper::Store(const std::string& caller,
                                   const std::vector<calendar::BookedSeries>& changed) {
  absl::Status status;
  for (size_t first = 0; first < changed.size() && status.ok(); first += kSeriesPerCommit) {
    status = tracker_->Write(
        [&](Turn& turn) -> absl::Status {
          for (const auto& series : absl::MakeConstSpan(changed).subspan(first, kSeriesPerCommit)) {
            RETURN_IF_ERROR(turn.Append(caller, series).status());
          }
          return absl::OkStatus();
        },
        scheduler_->epoch());
  }
  // It rises only now, so that a search which began during the writes knows of them too.
  if (!changed.empty()) ++generation_;
  return status;
}

absl::StatusOr<EntityCache::Stored> CalendarKeeper::Decide(
    absl::FunctionRef<absl::StatusOr<EntityCache::Stored>()> decide) {
  const std::lock_guard turn(turn_mutex_);
  absl::StatusOr<EntityCache::Stored> decided = decide();
  ++generation_;
  return decided;
}

absl::Status CalendarKeeper::PlanUnlessStarted() {
  if (started_ || following_) return absl::OkStatus();
  RETURN_IF_ERROR(scheduler_->ReadJournal());
  return scheduler_->has_scheduled_programs() ? Current(0).status() : absl::OkStatus();
}

absl::StatusOr<CalendarKeeper::PinOutcome> CalendarKeeper::Pin(const std::string& caller,
                                                               const PinRequest& request) {
  // Otherwise the pin would be credited with what any search would gain.
  RETURN_IF_ERROR(Current(0).status());
  const std::lock_guard turn(turn_mutex_);
  ASSIGN_OR_RETURN(SituationReader::Reading reading, reader_.Read(/*asked=*/true));
  PinOutcome outcome = {
      .after = {.situation = std::move(reading.situation), .revision = reading.revision}};
  calendar::Situation& situation = outcome.after.situation;
  const Micros until = std::max(LatestPinIn(situation), request.start.value_or(0)) + kReachOfPins;
  ASSIGN_OR_RETURN(outcome.before, MakePlan(situation, until, 0));
  ASSIGN_OR_RETURN(const calendar::Occurrence* const pm,
                   FindOccurrence(situation, outcome.before, request.id));
  outcome.id = pm->id;

  const calendar::BookedSeries& series = situation.entities[pm->entity].series[pm->pm_class].booked;
  const calendar::BookedSeries stored = series;
  if (request.start) {
    RETURN_IF_ERROR(calendar::Pin(outcome.before, *pm, *request.start, request.planner, situation));
  } else {
    calendar::Unpin(*pm, situation);
  }
  calendar::Plan& after = outcome.after.plan;
  ASSIGN_OR_RETURN(after, MakePlan(situation, until, StepsOfCall(outcome.before)));
  if (request.start && !FindOccurrence(situation, after, pm->id).ok()) {
    return absl::FailedPreconditionError(
        pm->id + " would not be needed then, as a PM that covers it comes first; pin that instead");
  }
  if (request.validate_only || series == stored) return outcome;

  // The pin goes first. The plan may have a later state of its series, which then replaces this
  // one.
  std::vector<calendar::BookedSeries> changed = {series};
  changed.insert(changed.end(), after.changed.begin(), after.changed.end());
  RETURN_IF_ERROR(Store(caller, changed));
  return outcome;
}

}  // namespace fabtrack::server
