// Turns the verdict on an entity's health (review.h) into the alarm that a recommendation carries,
// and says when an alarm is over. This is all that the worklist knows of health, whichever model
// gave the verdict.

#ifndef FABTRACK_CORE_MAINTENANCE_HEALTH_ALARM_H_
#define FABTRACK_CORE_MAINTENANCE_HEALTH_ALARM_H_

#include <optional>

#include "core/maintenance/recommendation.h"
#include "core/maintenance/review.h"

namespace fabtrack::maintenance {

// No PM is forecast for sooner than this. An idle entity with a cycle to go would otherwise get a
// new forecast every few seconds.
inline constexpr Micros kShortestForecast = 10 * kMinute;

// In these functions, `standing` must have a program with a health rule.

// Returns the alarm that the entity's health gives at `now`, if any. It is a forecast, however far
// ahead, if the verdict has a PM in sight that is not due yet.
std::optional<HealthAlarm> AlarmNow(const Standing& standing, Micros now);

// Returns when the prognosis makes a failure likely (health::kLikelyFailure), at the entity's
// recent rate of use. It is absent if no model says so.
std::optional<Micros> TimeOfLikelyFailure(const Standing& standing, Micros now);

// Returns what the verdict has to compare with the score of `alarm`. Under a judgement that is its
// reserve, or the health score if that is lower.
std::optional<double> ScoreFor(const Verdict& verdict, const HealthAlarm& alarm);

// Whether a model with fresh data has no PM in sight.
bool IsOutOfSight(const Verdict& verdict);

// Whether `alarm` may still hold after a correction, which only the next fit can tell.
bool AwaitsModel(const Verdict& verdict, const HealthAlarm& alarm);

// Whether the score, stale or not, calls for a PM.
bool IsWorn(const Standing& standing);

// Whether the entity's health is clearly better than when `alarm` was raised. A score that wavers
// about the boundary is not.
bool HasRecovered(const Standing& standing, const HealthAlarm& alarm);

// Whether `alarm` shows more risk than one of the same life that a planner dismissed: it has come
// due, or the score is 10 points lower or has halved, or the entity is older by a quarter and by
// 24 productive hours.
bool HasRiskGrown(const HealthAlarm& dismissed, const HealthAlarm& alarm);

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_HEALTH_ALARM_H_
