#include "core/maintenance/recommendation.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace fabtrack::maintenance {
namespace {

constexpr size_t kMaxMarks = 64;

std::string OnTheClock(Micros time, absl::TimeZone zone, Micros now) {
  const absl::Time instant = absl::FromUnixMicros(time);
  const bool today =
      absl::ToCivilDay(instant, zone) == absl::ToCivilDay(absl::FromUnixMicros(now), zone);
  return absl::FormatTime(today ? "%H:%M" : "%Y-%m-%d %H:%M", instant, zone);
}

void NotePlanner(const Decision& decision, Micros now, Recommendation& recommendation) {
  recommendation.planner = decision.planner;
  recommendation.grounds = decision.grounds;
  recommendation.deferred_until = decision.until;
  recommendation.decided = now;
  recommendation.situation.clear();
}

std::string PlannersWord(const char* did, const Recommendation& recommendation) {
  const std::string& grounds = recommendation.grounds;
  return absl::StrCat(did, " by ", recommendation.planner,
                      grounds.empty() ? "" : absl::StrCat(" (", grounds, ")"));
}

}  // namespace

bool Recommendation::dismissed_by_planner() const {
  if (stage != Stage::kDismissed) return false;
  return dismisser == Dismisser::kUnspecified ? situation.empty()
                                              : dismisser == Dismisser::kPlanner;
}

std::string SlotOf(const Recommendation& recommendation) {
  if (recommendation.by_health) return "";
  return absl::AsciiStrToLower(recommendation.first_class.empty() ? recommendation.pm_class
                                                                  : recommendation.first_class);
}

void Mark(Micros time, Recommendation& recommendation) { Mark(time, recommendation.marks); }

void Mark(Micros time, std::vector<Micros>& marks) {
  if (marks.size() >= kMaxMarks) marks.erase(marks.begin());
  marks.push_back(time);
}

std::optional<HealthAlarm> AlarmOf(const Recommendation& recommendation) {
  if (recommendation.alarm || !recommendation.for_health()) return recommendation.alarm;
  return HealthAlarm{.window = recommendation.window,
                     .cause = recommendation.cause,
                     .renewed = recommendation.last_pm,
                     .score = recommendation.score,
                     .corrected = recommendation.corrected};
}

void UnmarkAlarm(Recommendation& recommendation) {
  if (const std::optional<HealthAlarm> alarm = AlarmOf(recommendation)) {
    std::erase(recommendation.alarms(), alarm->window.from);
  }
}

std::string ReasonFor(const Recommendation& recommendation, absl::TimeZone zone, Micros now) {
  const auto clock = [&](Micros time) { return OnTheClock(time, zone, now); };
  const Stage stage = recommendation.stage;
  const Period window = recommendation.window;
  std::vector<std::string> parts = {recommendation.cause};
  if (stage == Stage::kAccepted) parts.push_back(PlannersWord("accepted", recommendation));
  if (stage == Stage::kDeferred) {
    parts.push_back(absl::StrCat(PlannersWord("deferred", recommendation), " until ",
                                 clock(recommendation.deferred_until)));
  }
  if (recommendation.dismissed_by_planner()) {
    parts.push_back(PlannersWord("dismissed", recommendation));
  }
  if (recommendation.open() && recommendation.reopened) {
    parts.push_back(PlannersWord("reopened", recommendation));
  }
  if (!recommendation.situation.empty()) parts.push_back(recommendation.situation);
  if (IsReal(recommendation.done_at)) parts.back() += " at " + clock(recommendation.done_at);
  if (recommendation.open() && IsReal(window.from)) {
    if (now < window.from) parts.push_back("may start at " + clock(window.from));
    if (stage == Stage::kAccepted && !recommendation.waiting && now >= window.from &&
        now <= window.to) {
      parts.emplace_back("may start now");
    }
    parts.push_back((now > window.to ? "overdue since " : "due by ") + clock(window.to));
  }
  return absl::StrJoin(parts, "; ");
}

absl::Status Decide(const Decision& decision, Micros now, Recommendation& recommendation) {
  if (!recommendation.open()) {
    if (recommendation.stage == decision.stage) return absl::OkStatus();
    return absl::FailedPreconditionError(
        absl::StrCat("recommendation ", recommendation.id, " is already ",
                     recommendation.stage == Stage::kDone ? "done" : "dismissed",
                     recommendation.dismissed_by_planner() ? "; reopen it first" : ""));
  }
  if (decision.stage == Stage::kDeferred && decision.until <= now) {
    return absl::InvalidArgumentError("until: give a time in the future");
  }
  if (recommendation.stage == decision.stage && recommendation.planner == decision.planner &&
      recommendation.grounds == decision.grounds &&
      recommendation.deferred_until == decision.until) {
    return absl::OkStatus();
  }
  recommendation.waiting = decision.stage == Stage::kAccepted && !recommendation.may_start();
  recommendation.stage = decision.stage;
  recommendation.reopened = false;
  NotePlanner(decision, now, recommendation);
  if (decision.stage != Stage::kDismissed) return absl::OkStatus();
  recommendation.dismisser = Dismisser::kPlanner;
  if (recommendation.for_interval()) Mark(now, recommendation.dismissals());
  UnmarkAlarm(recommendation);
  return absl::OkStatus();
}

absl::Status Reopen(const Decision& decision, Micros now, const Recommendation& dismissed,
                    Recommendation& latest) {
  if (dismissed.open()) return absl::OkStatus();
  const std::string name = absl::StrCat("recommendation ", dismissed.id);
  if (!dismissed.dismissed_by_planner()) {
    return absl::FailedPreconditionError(absl::StrCat(
        name, dismissed.stage == Stage::kDone
                  ? " is done; if the history is wrong, amend or retract the PM in it"
                  : " was withdrawn by the scheduler, which raises it again when it is due"));
  }
  if (latest.id != dismissed.id && !latest.open()) {
    return absl::FailedPreconditionError(
        absl::StrCat(name, " was followed by ", latest.id, ", which is closed too"));
  }
  if (latest.last_pm > dismissed.last_pm) {
    return absl::FailedPreconditionError(
        absl::StrCat(name, " was followed by a PM, so nothing of it is left to do"));
  }
  const bool had_restarted = dismissed.for_interval() && !dismissed.dismissals().empty() &&
                             std::erase(latest.dismissals(), dismissed.dismissals().back()) > 0;
  if (latest.open() && !had_restarted) return absl::OkStatus();
  latest.stage = Stage::kUpcoming;
  latest.dismisser = Dismisser::kUnspecified;
  latest.waiting = false;
  latest.reopened = true;
  NotePlanner(decision, now, latest);
  return absl::OkStatus();
}

}  // namespace fabtrack::maintenance
