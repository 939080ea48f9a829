#include "server/scheduler/judgements.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "server/scheduler/lives.h"

namespace fabtrack::server {
namespace {

// Names the sensors that add at least 5% to the wear each, up to three.
std::string BlameOf(const wear::Follower& follower) {
  std::vector<std::string> names;
  for (const wear::Driver& driver : follower.Drivers()) {
    if (names.size() == 3 || driver.share < 0.05) break;
    names.push_back(driver.sensor);
  }
  return names.empty() ? "" : ", owing to " + absl::StrJoin(names, ", ");
}

std::string WordsForLifeLeft(const health::Summary& summary, Micros period) {
  if (!summary.low || !summary.high) return "";
  return absl::StrFormat(", with %.4g to %.4g productive h left", *summary.low * ToHours(period),
                         *summary.high * ToHours(period));
}

}  // namespace

int64_t LookAheadOf(const maintenance::Program& program) {
  constexpr int64_t kLeastLookAhead = 24;
  constexpr int64_t kMostLookAhead = 1'000;
  return std::clamp(2 * program.notice / HealthRuleOf(program).period, kLeastLookAhead,
                    kMostLookAhead);
}

std::optional<maintenance::PmTiming> TimingInSight(const health::Timing& timing,
                                                   const maintenance::Program& program) {
  if (timing.best_wait > LookAheadOf(program)) return std::nullopt;
  const Micros period = HealthRuleOf(program).period;
  const auto length = [&](int64_t count) { return std::min(count, kEndOfTime / period) * period; };
  return maintenance::PmTiming{length(timing.best_wait - 1), length(timing.safe_wait)};
}

void JudgeByAge(double fixed_age, const maintenance::Program& program,
                const maintenance::Lifetime& life, maintenance::Verdict& verdict) {
  if (fixed_age == health::kNever) return;
  const maintenance::HealthRule& rule = HealthRuleOf(program);
  const double limit = fixed_age * static_cast<double>(rule.period);
  const double left = std::max(0.0, limit - static_cast<double>(life.productive + rule.lead_time));
  verdict.worn = left == 0;
  verdict.judgement = {.worn = verdict.worn,
                       .reserve = 100 * left / limit,
                       .cause = absl::StrFormat("it goes by the best fixed age of %.6g h",
                                                fixed_age * ToHours(rule.period))};
  if (left <= static_cast<double>(LookAheadOf(program)) * static_cast<double>(rule.period)) {
    verdict.timing = {.best_in = static_cast<Micros>(std::min<double>(left, kEndOfTime))};
  }
}

bool GoesByAgeForNow(const WearWatch& watch, const maintenance::Program& program, Micros now) {
  const wear::Condition& condition = watch.follower().condition();
  if (condition.blind) return condition.age > 0;
  // Readings also go stale while an entity is idle, but then it has not worn unseen.
  return IsStale(watch.last_reading().value_or(now), program, now) &&
         watch.silent_periods() * HealthRuleOf(program).period >= program.stale_after;
}

void JudgeByWear(const WearWatch& watch, const maintenance::Program& program,
                 const maintenance::Lifetime& life, Micros now, maintenance::Verdict& verdict) {
  if (const std::optional<Micros> last_reading = watch.last_reading()) {
    verdict.stale = IsStale(*last_reading, program, now);
  }
  const wear::Follower& follower = watch.follower();
  const bool by_age = GoesByAgeForNow(watch, program, now);
  if (by_age) JudgeByAge(watch.model()->rule.fixed_age, program, life, verdict);
  if (by_age || follower.condition().blind) {
    verdict.by_limits = true;
    if (verdict.judgement) verdict.judgement->provisional = true;
    return;
  }
  const wear::Order order = follower.Decide();
  verdict.worn = order != wear::Order::kNone;
  verdict.judgement = {
      .worn = verdict.worn, .stale = verdict.stale, .reserve = 100 * (1 - follower.wear())};
  const std::optional<health::Summary>& summary = watch.in_sight();
  if (!summary) return;
  verdict.timing = TimingInSight(summary->timing, program);
  verdict.judgement->cause =
      order == wear::Order::kUnseen
          ? follower.StraySensor().value_or("") + " has left its range in all past lives"
          : absl::StrCat(absl::StrFormat("wear is %.0f%%", 100 * follower.wear()),
                         WordsForLifeLeft(*summary, HealthRuleOf(program).period),
                         BlameOf(follower));
}

}  // namespace fabtrack::server
