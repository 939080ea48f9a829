#include "core/maintenance/health_alarm.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace fabtrack::maintenance {
namespace {

constexpr double kClearChange = 10;        // Of a score.
constexpr double kSafeDistance = 2.0 / 3;  // The inner ring of the bull's-eye, in half-widths.
constexpr Micros kFarthestForecast = 36'500 * kDay;

bool IsBeyondLimits(const Verdict& verdict, const HealthRule& rule) {
  return verdict.by_limits && verdict.score &&
         (verdict.farthest_distance >= 1 || *verdict.score < rule.alarm_below);
}

// Whether the verdict has anything to go by that is not stale.
bool IsFresh(const Verdict& verdict) {
  return verdict.judgement ? !verdict.judgement->stale : verdict.score && !verdict.stale;
}

std::string WordsForAlarm(const Standing& standing, const HealthAlarm& alarm) {
  const Verdict& verdict = *standing.verdict;
  const std::string health =
      absl::StrFormat("health %.0f", std::floor(std::min(alarm.score, 99.0)));
  const std::string age =
      absl::StrFormat(" at age %s%.0f h", standing.ledger->life().from_renewal ? "" : "at least ",
                      std::floor(ToHours(alarm.age)));
  const std::string blame =
      verdict.blamed.empty() ? "" : ", owing to " + absl::StrJoin(verdict.blamed, ", ");
  if (verdict.judgement && !alarm.by_limits) {
    return absl::StrCat("health", age,
                        alarm.forecast ? " is forecast to call for a PM: " : " calls for a PM: ",
                        verdict.judgement->cause);
  }
  if (alarm.forecast) return absl::StrCat(health, age, " is forecast to call for a PM", blame);
  if (!alarm.by_limits) {
    return absl::StrFormat("%s is under the boundary of %.0f%s%s", health,
                           verdict.boundary.value_or(0), age, blame);
  }
  if (verdict.farthest_distance >= 1) {
    return absl::StrFormat("%s, with %s beyond its limits at %.3g half-widths from its target",
                           health, verdict.farthest_sensor, verdict.farthest_distance);
  }
  return absl::StrFormat("%s is under the alarm level of %g%s", health,
                         standing.program->health->alarm_below, blame);
}

// Returns when an entity that is used at `rate`, which is not zero, will have worked this long.
Micros AfterWorking(Micros productive, const UseRate& rate, Micros now) {
  const double wait = static_cast<double>(productive) * rate.span / rate.productive;
  return now + static_cast<Micros>(std::min<double>(wait, kFarthestForecast));
}

// Returns the window of a PM whose best time is still to come, at the entity's recent rate of use.
std::optional<Period> ForecastWindow(const Standing& standing, const PmTiming& timing, Micros now) {
  const UseRate rate = standing.ledger->recent_use();
  if (timing.best_in == 0 || rate.productive == 0) return std::nullopt;
  const HealthRule& rule = *standing.program->health;
  const Micros from = std::max(AfterWorking(timing.best_in, rate, now), now + kShortestForecast);
  const Micros unsafe = AfterWorking(timing.safe_for, rate, now);
  return Period{from, std::clamp(unsafe, from, from + rule.lead_time + rule.grace)};
}

}  // namespace

std::optional<HealthAlarm> AlarmNow(const Standing& standing, Micros now) {
  const Verdict& verdict = *standing.verdict;
  const HealthRule& rule = *standing.program->health;
  const Lifetime& life = standing.ledger->life();
  if (life.ending != Ending::kNone) return std::nullopt;
  HealthAlarm alarm = {.by_limits = !verdict.stale && IsBeyondLimits(verdict, rule),
                       .renewed = life.period.from,
                       .age = life.productive,
                       .corrected = verdict.corrected};
  if (!alarm.by_limits && !IsFresh(verdict)) return std::nullopt;
  alarm.score = ScoreFor(verdict, alarm).value_or(0);
  if (alarm.by_limits || verdict.boundary || (verdict.judgement && verdict.judgement->worn)) {
    const Micros wait = rule.grace + (alarm.by_limits ? 0 : rule.lead_time);
    alarm.window = {now, now + std::min(wait, verdict.timing.value_or(PmTiming()).safe_for)};
  } else if (const auto window =
                 verdict.timing ? ForecastWindow(standing, *verdict.timing, now) : std::nullopt) {
    alarm.window = *window;
    alarm.forecast = true;
  } else {
    return std::nullopt;
  }
  alarm.cause = WordsForAlarm(standing, alarm);
  return alarm;
}

std::optional<Micros> TimeOfLikelyFailure(const Standing& standing, Micros now) {
  const Micros safe_for = standing.verdict->timing.value_or(PmTiming()).safe_for;
  const UseRate rate = standing.ledger->recent_use();
  if (safe_for == kEndOfTime || rate.productive == 0) return std::nullopt;
  return AfterWorking(safe_for, rate, now);
}

std::optional<double> ScoreFor(const Verdict& verdict, const HealthAlarm& alarm) {
  if (!verdict.judgement || alarm.by_limits) return verdict.score;
  return std::min(verdict.judgement->reserve, verdict.score.value_or(100));
}

bool IsOutOfSight(const Verdict& verdict) {
  return IsFresh(verdict) && !verdict.timing && (verdict.judgement || !verdict.by_limits);
}

bool AwaitsModel(const Verdict& verdict, const HealthAlarm& alarm) {
  if (!verdict.awaits_model) return false;
  if (verdict.judgement && !alarm.by_limits) return verdict.judgement->worn;
  return verdict.score && *verdict.score <= alarm.score;
}

bool IsWorn(const Standing& standing) {
  return standing.verdict->worn || IsBeyondLimits(*standing.verdict, *standing.program->health);
}

bool HasRecovered(const Standing& standing, const HealthAlarm& alarm) {
  const Verdict& verdict = *standing.verdict;
  if (verdict.judgement && !alarm.by_limits) {
    return IsFresh(verdict) && !verdict.judgement->provisional && !IsWorn(standing) &&
           (ScoreFor(verdict, alarm) >= alarm.score + kClearChange || !verdict.timing);
  }
  if (!verdict.score || verdict.stale || verdict.boundary || IsWorn(standing)) return false;
  const bool is_better = *verdict.score >= alarm.score + kClearChange;
  if (!verdict.by_limits && !alarm.by_limits) return is_better || !verdict.timing;
  const double safe_score = std::min(99.0, standing.program->health->alarm_below + kClearChange);
  return verdict.farthest_distance < kSafeDistance && *verdict.score >= safe_score &&
         (alarm.by_limits || is_better);
}

bool HasRiskGrown(const HealthAlarm& dismissed, const HealthAlarm& alarm) {
  if (alarm.forecast) return false;
  // An age of 0 may be an unknown one, as in format 1. It counts only if the score cannot fall.
  const bool has_aged = (dismissed.age > 0 || dismissed.score < 1) &&
                        alarm.age - dismissed.age >= std::max(dismissed.age / 4, kDay);
  return dismissed.forecast || has_aged || alarm.score <= dismissed.score - kClearChange ||
         alarm.score < dismissed.score / 2;
}

}  // namespace fabtrack::maintenance
