#include "core/health/backtest.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/functional/function_ref.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/health/assessment.h"
#include "core/health/fit.h"

namespace fabtrack::health {
namespace {

constexpr Micros kBaselinePeriods = 20;
constexpr double kNever = std::numeric_limits<double>::infinity();

// Ends `life` with a PM at `pm_age`, unless it ended before.
void Book(const Life& life, double pm_age, const Costs& costs, Outcome& outcome) {
  const bool failed = life.failed && life.length <= pm_age;
  outcome.cost += failed ? costs.breakdown : costs.pm;
  outcome.periods += std::min(life.length, pm_age);
  ++(failed ? outcome.failures : outcome.pms);
}

absl::Status ReplayRule(const Chain& chain, const Costs& costs, absl::Span<const Life> lives,
                        const Monitor& monitor, Outcome& outcome) {
  Alarm alarm(chain, costs);
  for (size_t i = 0; i < lives.size(); ++i) {
    if (!monitor(static_cast<double>(i) / lives.size())) return Cancelled();
    double pm_age = kNever;
    for (int64_t age = 1; age <= std::ssize(lives[i].bands) && pm_age == kNever; ++age) {
      const std::optional<Band> band = lives[i].bands[age - 1];
      if (band && alarm.IsDue(*band, age)) pm_age = static_cast<double>(age);
    }
    Book(lives[i], pm_age, costs, outcome);
  }
  return absl::OkStatus();
}

// Returns the age at which a PM gives the lowest cost per period, or kNever, by the Kaplan-Meier
// estimate of survival. Between failures waiting only gains, so the best whole age is the last
// before some failure.
double BestFixedAge(absl::Span<const Life> lives, const Costs& costs) {
  std::vector<std::pair<double, bool>> ends;  // With whether it is censored.
  for (const Life& life : lives) ends.emplace_back(life.length, !life.failed);
  absl::c_sort(ends);
  std::map<double, double> cost_by_age;
  double survival = 1;
  double mean_life = 0;
  double reached = 0;
  const auto cost_at = [&](double age) {
    return (costs.breakdown - ((costs.breakdown - costs.pm) * survival)) /
           (mean_life + (survival * (age - reached)));
  };
  for (size_t i = 0; i < ends.size(); ++i) {
    const auto [length, censored] = ends[i];
    if (censored) continue;
    const double age = std::ceil(length) - 1;
    if (age >= std::max(reached, 1.0)) cost_by_age[age] = cost_at(age);
    mean_life += survival * (length - std::exchange(reached, length));
    survival *= 1 - (1.0 / (ends.size() - i));
  }
  cost_by_age[kNever] = cost_at(ends.back().first);
  return absl::c_min_element(cost_by_age,
                             [](const auto& a, const auto& b) { return a.second < b.second; })
      ->first;
}

absl::Status RunFold(absl::Span<const Life> training, absl::Span<const Life> replayed,
                     const char* name, const Costs& costs, const Monitor& monitor,
                     Backtest& result) {
  ASSIGN_OR_RETURN(const Fit fit, FitChain(training, PartOf(monitor, 0, 0.7)));
  bool usable = false;
  if (fit.chain) {
    ASSIGN_OR_RETURN(const bool backfires,
                     Backfires(*fit.chain, costs, training, PartOf(monitor, 0.7, 0.85)));
    usable = !backfires;
  }
  if (usable) {
    RETURN_IF_ERROR(
        ReplayRule(*fit.chain, costs, replayed, PartOf(monitor, 0.85, 1), result.health));
  } else {
    result.notes.push_back(absl::StrCat(
        "the ", name, " half of the lives has ",
        fit.chain
            ? "scores that do not foretell its failures"
            : absl::StrCat(fit.failures, " failures with a score before them, and a model needs ",
                           kMinFailures),
        ", so `health` falls back on the fixed age for the other half"));
  }
  const double fixed_age = BestFixedAge(training, costs);
  for (const Life& life : replayed) {
    if (!usable) Book(life, fixed_age, costs, result.health);
    Book(life, fixed_age, costs, result.fixed_age);
    Book(life, kNever, costs, result.run_to_failure);
    Book({.length = life.length}, kNever, costs, result.foresight);
    ++result.lives;
    if (!life.failed) ++result.censored;
  }
  return absl::OkStatus();
}

// Learns on each half of the lives and replays the other. `score` returns all the lives, scored by
// what is learned from those with indexes in [from, to).
absl::StatusOr<Backtest> RunFolds(
    size_t count, absl::FunctionRef<absl::Span<const Life>(size_t from, size_t to)> score,
    const Costs& costs, const Monitor& monitor) {
  if (count < 2) {
    return absl::FailedPreconditionError(
        absl::StrCat("a backtest needs at least 2 whole lives with scores, and there are ", count));
  }
  const size_t half = count / 2;
  Backtest result;
  absl::Span<const Life> lives = score(0, half);
  RETURN_IF_ERROR(RunFold(lives.first(half), lives.subspan(half), "first", costs,
                          PartOf(monitor, 0, 0.5), result));
  lives = score(half, count);
  RETURN_IF_ERROR(RunFold(lives.subspan(half), lives.first(half), "second", costs,
                          PartOf(monitor, 0.5, 1), result));
  if (result.censored > 0) {
    result.notes.push_back(absl::StrCat(
        result.censored, " of the ", count,
        " lives are censored; every policy pays for a PM at their end, as none can show that it "
        "would have run longer"));
  }
  return result;
}

LearnedLimits LearnFromYouth(absl::Span<const RawLife> lives) {
  std::vector<const Reading*> baseline;
  for (const RawLife& life : lives) {
    for (const Reading& reading : life.readings) {
      if (reading.time <= kBaselinePeriods) baseline.push_back(&reading);
    }
  }
  return Learn(baseline);
}

Life Score(const RawLife& raw, const Limits& limits, size_t window) {
  const Micros length = raw.readings.back().time;
  Life life = {.length = static_cast<double>(length), .failed = raw.failed};
  life.bands.resize(length);
  for (size_t i = 0; i < raw.readings.size(); ++i) {
    const Assessment now = Assess(absl::MakeConstSpan(raw.readings).first(i + 1), limits, window);
    if (now.score && now.time == raw.readings[i].time)
      life.bands[now.time - 1] = BandOf(*now.score);
  }
  if (raw.failed) life.bands.pop_back();
  return life;
}

}  // namespace

absl::StatusOr<Backtest> RunBacktest(absl::Span<const Life> lives, const Costs& costs,
                                     const Monitor& monitor) {
  return RunFolds(lives.size(), [&](size_t, size_t) { return lives; }, costs, monitor);
}

absl::StatusOr<Backtest> RunBacktest(absl::Span<const RawLife> lives, size_t window,
                                     const Costs& costs, const Monitor& monitor) {
  std::vector<Life> scored;
  std::vector<std::string> notes;
  const auto score = [&](size_t from, size_t to) {
    const LearnedLimits learned = LearnFromYouth(lives.subspan(from, to - from));
    for (const std::string& note : NotesOn(learned)) {
      if (!absl::c_linear_search(notes, note)) notes.push_back(note);
    }
    const Limits limits = {{"", learned.limits}};
    scored.clear();
    for (const RawLife& life : lives) scored.push_back(Score(life, limits, window));
    return absl::MakeConstSpan(scored);
  };
  ASSIGN_OR_RETURN(Backtest result, RunFolds(lives.size(), score, costs, monitor));
  result.notes.insert(result.notes.end(), notes.begin(), notes.end());
  return result;
}

absl::StatusOr<bool> Backfires(const Chain& chain, const Costs& costs, absl::Span<const Life> lives,
                               const Monitor& monitor) {
  // Once the rule is followed it censors most lives itself, and its next fit can only look a
  // little dearer than that.
  constexpr double kMargin = 1.2;
  Outcome by_rule;
  RETURN_IF_ERROR(ReplayRule(chain, costs, lives, monitor, by_rule));
  Outcome as_it_was;
  for (const Life& life : lives) Book(life, kNever, costs, as_it_was);
  return by_rule.cost_per_period() > kMargin * as_it_was.cost_per_period();
}

}  // namespace fabtrack::health
