#include "core/health/halves.h"

#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/functional/function_ref.h"
#include "absl/strings/str_cat.h"
#include "core/base/name_list.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/health/assessment.h"
#include "core/health/replay.h"

namespace fabtrack::health {
namespace {

constexpr Micros kBaselinePeriods = 20;

// `half` has its lives, and nothing else yet.
absl::Status RunHalf(Half half, const BacktestPlan& plan, const Monitor& whole, Backtest& result) {
  const Monitor monitor = PartOf(whole, 0, plan.also ? 0.5 : 1);
  const Costs& costs = plan.costs;
  ASSIGN_OR_RETURN(const Fit fit, FitChain(half.training, PartOf(monitor, 0, 0.7)));
  if (fit.chain) {
    ASSIGN_OR_RETURN(half.backfires,
                     Backfires(*fit.chain, costs, half.training, PartOf(monitor, 0.7, 0.85)));
  }
  const double fixed_age = BestFixedAge(half.training, costs);
  std::vector<double> pm_ages(half.replayed.size(), fixed_age);
  if (fit.chain && !half.backfires) {
    ASSIGN_OR_RETURN(pm_ages, PmAgesByChain(*fit.chain, costs, plan.lead, half.replayed,
                                            PartOf(monitor, 0.85, 1)));
  } else {
    result.notes.push_back(absl::StrCat(
        "the ", half.trains_on_first ? "first" : "second", " half of the lives has ",
        fit.chain
            ? "scores that do not foretell its failures"
            : absl::StrCat(fit.failures, " failures with a score before them, and a model needs ",
                           kMinFailures),
        ", so `health` falls back on the fixed age for the other half"));
  }
  Book(half.replayed, pm_ages, costs, result.health);
  for (const Life& life : half.replayed) {
    Book(life, fixed_age, costs, result.fixed_age);
    Book(life, kNever, costs, result.run_to_failure);
    Book({.length = life.length}, kNever, costs, result.foresight);
    ++result.lives;
    if (!life.failed) ++result.censored;
  }
  half.fit = &fit;
  half.pm_ages = pm_ages;
  return plan.also ? plan.also(half, PartOf(whole, 0.5, 1)) : absl::OkStatus();
}

// Learns on each half of the lives and replays the other. `score` returns all the lives, scored by
// what is learned from those with indexes in [from, to).
absl::StatusOr<Backtest> RunBothHalves(
    size_t count, absl::FunctionRef<absl::Span<const Life>(size_t from, size_t to)> score,
    const BacktestPlan& plan, const Monitor& monitor) {
  if (count < 2) {
    return absl::FailedPreconditionError(absl::StrCat(
        "a backtest needs at least 2 whole lives with readings, and there are ", count));
  }
  const size_t half = count / 2;
  Backtest result;
  absl::Span<const Life> lives = score(0, half);
  RETURN_IF_ERROR(RunHalf({lives.first(half), lives.subspan(half), /*trains_on_first=*/true}, plan,
                          PartOf(monitor, 0, 0.5), result));
  lives = score(half, count);
  RETURN_IF_ERROR(RunHalf({lives.subspan(half), lives.first(half), /*trains_on_first=*/false}, plan,
                          PartOf(monitor, 0.5, 1), result));
  if (result.censored > 0) {
    result.notes.push_back(absl::StrCat(
        result.censored, " of the ", count,
        " lives are censored; every policy pays for a PM at their end, as none can show that it "
        "would have run longer"));
  }
  return result;
}

// Learns the limits of each recipe, and adds to `notes` what it does not have yet.
Limits LearnFromYouth(absl::Span<const RawLife> lives, std::vector<std::string>& notes) {
  std::map<std::string, std::vector<const Reading*>> baselines;
  for (const RawLife& life : lives) {
    for (const Reading& reading : life.readings) {
      if (reading.time <= kBaselinePeriods) baselines[reading.recipe].push_back(&reading);
    }
  }
  constexpr size_t kMaxNotes = 20;
  Limits limits;
  for (const auto& [recipe, baseline] : baselines) {
    const LearnedLimits learned = Learn(baseline);
    limits[recipe] = learned.limits;
    for (std::string note : NotesOn(learned)) {
      if (!recipe.empty()) note = absl::StrCat("in recipe ", Quote(recipe), ", ", note);
      if (notes.size() < kMaxNotes && !absl::c_linear_search(notes, note)) notes.push_back(note);
    }
  }
  return limits;
}

void NoteUnknownRecipes(absl::Span<const RawLife> lives, const Limits& limits,
                        bool learned_from_first, std::vector<std::string>& notes) {
  std::set<std::string> unknown;
  for (const RawLife& life : lives) {
    for (const Reading& reading : life.readings) {
      if (LimitsFor(limits, reading.recipe) == nullptr) unknown.insert(reading.recipe);
    }
  }
  if (unknown.empty() || limits.empty()) return;
  notes.push_back(absl::StrCat(
      "`health` passes over the recipes whose limits it could not learn from the ",
      learned_from_first ? "first" : "second", " half of the lives: ", NameList(unknown)));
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

absl::StatusOr<Backtest> RunHalves(absl::Span<const Life> lives, const BacktestPlan& plan,
                                   const Monitor& monitor) {
  return RunBothHalves(lives.size(), [&](size_t, size_t) { return lives; }, plan, monitor);
}

absl::StatusOr<Backtest> RunHalves(absl::Span<const RawLife> lives, size_t window,
                                   const BacktestPlan& plan, const Monitor& monitor) {
  std::vector<Life> scored;
  std::vector<std::string> notes;
  const auto score = [&](size_t from, size_t to) {
    const Limits limits = LearnFromYouth(lives.subspan(from, to - from), notes);
    NoteUnknownRecipes(lives, limits, /*learned_from_first=*/from == 0, notes);
    scored.clear();
    for (const RawLife& life : lives) scored.push_back(Score(life, limits, window));
    return absl::MakeConstSpan(scored);
  };
  ASSIGN_OR_RETURN(Backtest result, RunBothHalves(lives.size(), score, plan, monitor));
  result.notes.insert(result.notes.end(), notes.begin(), notes.end());
  return result;
}

}  // namespace fabtrack::health
