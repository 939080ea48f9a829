#include "core/advice/backtest.h"

#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/health/halves.h"
#include "core/wear/follower.h"

namespace fabtrack::advice {
namespace {

// Adds `wear` and `advised` to a backtest.
class Replayer {
 public:
  Replayer(absl::Span<const wear::Life> raw, const BacktestOptions& options)
      : raw_(raw), options_(options) {}

  health::BacktestPlan Plan() {
    return {
        options_.costs, options_.lead,
        [this](const health::Half& half, const Monitor& monitor) { return Replay(half, monitor); }};
  }

  Backtest Finish(health::Backtest basic) && {
    result_.basic = std::move(basic);
    result_.basic.notes.insert(result_.basic.notes.end(), notes_.begin(), notes_.end());
    if (intervals_ > 0) result_.coverage = static_cast<double>(covering_) / intervals_;
    return std::move(result_);
  }

 private:
  absl::Status Replay(const health::Half& half, const Monitor& monitor) {
    const size_t taught = half.training.size();
    const size_t rest = half.replayed.size();
    const auto training = half.trains_on_first ? raw_.first(taught) : raw_.last(taught);
    const auto replayed = half.trains_on_first ? raw_.last(rest) : raw_.first(rest);
    ASSIGN_OR_RETURN(const wear::Study study,
                     FitModel(training, options_.costs, options_.lead, PartOf(monitor, 0, 0.6)));
    std::vector<double> by_wear(rest, health::BestFixedAge(half.training, options_.costs));
    if (const std::optional<wear::Model>& model = study.fit.model) {
      for (size_t i = 0; i < rest; ++i) {
        if (!monitor(0.6 + (0.1 * i / rest))) return Cancelled();
        by_wear[i] = PmAgeOf(*model, replayed[i]);
        if (replayed[i].failed()) CheckIntervals(*model, replayed[i]);
      }
    } else {
      notes_.push_back(absl::StrCat(
          "`wear` falls back on the fixed age for the ", half.trains_on_first ? "second" : "first",
          " half of the lives, since in the other ", study.fit.objection));
    }
    health::Book(half.replayed, by_wear, options_.costs, result_.wear);

    ASSIGN_OR_RETURN(Choice choice, Choose({half.training, half.fit, half.backfires, &study},
                                           options_.costs, options_.lead, PartOf(monitor, 0.7, 1)));
    if (options_.pinned != Method::kNone) {
      choice.method = options_.pinned;
      choice.reason = "it is pinned";
    }
    std::vector<double> advised(rest, choice.fixed_age);
    if (choice.method == Method::kWear) advised = by_wear;
    if (choice.method == Method::kChain) advised.assign(half.pm_ages.begin(), half.pm_ages.end());
    health::Book(half.replayed, advised, options_.costs, result_.advised);
    if (choice.method == Method::kNone) choice.method = Method::kFixedAge;
    result_.choices.push_back(std::move(choice));
    return absl::OkStatus();
  }

  void CheckIntervals(const wear::Model& model, const wear::Life& life) {
    wear::Follower follower(model);
    ForEachPeriod(life, [&](absl::Span<const health::Reading> readings) {
      follower.Step(readings);
      if (follower.condition().blind) return true;
      const auto [low, high] = follower.remaining_life().Interval();
      const int64_t remaining = life.periods() + 1 - follower.condition().age;
      ++intervals_;
      if (low <= remaining && remaining <= high) ++covering_;
      return true;
    });
  }

  absl::Span<const wear::Life> raw_;
  BacktestOptions options_;
  Backtest result_;
  std::vector<std::string> notes_;
  int64_t intervals_ = 0;
  int64_t covering_ = 0;
};

}  // namespace

absl::StatusOr<Backtest> RunBacktest(absl::Span<const health::Life> scored,
                                     absl::Span<const wear::Life> raw,
                                     const BacktestOptions& options, const Monitor& monitor) {
  Replayer replayer(raw, options);
  ASSIGN_OR_RETURN(health::Backtest basic, RunHalves(scored, replayer.Plan(), monitor));
  return std::move(replayer).Finish(std::move(basic));
}

absl::StatusOr<Backtest> RunBacktest(absl::Span<const health::RawLife> lives, size_t window,
                                     const BacktestOptions& options, const Monitor& monitor) {
  std::vector<wear::Life> raw;
  for (const health::RawLife& life : lives) {
    raw.push_back({life.readings, static_cast<double>(life.readings.back().time),
                   life.failed ? wear::Ending::kFailure : wear::Ending::kPm});
  }
  Replayer replayer(raw, options);
  ASSIGN_OR_RETURN(health::Backtest basic, RunHalves(lives, window, replayer.Plan(), monitor));
  return std::move(replayer).Finish(std::move(basic));
}

}  // namespace fabtrack::advice
