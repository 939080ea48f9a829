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
  return recommendation.by_health ? "" : absl::AsciiStrToLower(recommendation.pm_class);
}

void Mark(Micros time, Recommendation& recommendation) {
  std::vector<Micros>& marks = recommendation.marks;
  if (marks.size() >= kMaxMarks) marks.erase(marks.begin());
  marks.push_back(time);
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
  if (!recommendation.situation.empty()) parts.push_back(recommendation.situation);
  if (recommendation.open() && IsReal(window.from)) {
    if (now < window.from) parts.push_back("may start at " + clock(window.from));
    parts.push_back((now > window.to ? "overdue since " : "due by ") + clock(window.to));
  }
  return absl::StrJoin(parts, "; ");
}

absl::Status Decide(const Decision& decision, Micros now, Recommendation& recommendation) {
  if (!recommendation.open()) {
    if (recommendation.stage == decision.stage) return absl::OkStatus();
    return absl::FailedPreconditionError(
        absl::StrCat("recommendation ", recommendation.id, " is already ",
                     recommendation.stage == Stage::kDone ? "done" : "dismissed"));
  }
  if (decision.stage == Stage::kDeferred && decision.until <= now) {
    return absl::InvalidArgumentError("until: give a time in the future");
  }
  recommendation.stage = decision.stage;
  recommendation.situation.clear();
  recommendation.planner = decision.planner;
  recommendation.grounds = decision.grounds;
  recommendation.deferred_until = decision.until;
  if (decision.stage != Stage::kDismissed) return absl::OkStatus();
  recommendation.dismisser = Dismisser::kPlanner;
  if (!recommendation.by_health) {
    Mark(now, recommendation);
  } else if (!recommendation.marks.empty()) {
    recommendation.marks.pop_back();
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::maintenance
