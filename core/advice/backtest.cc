#include "core/advice/backtest.h"

#include <set>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/name_list.h"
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
    const std::string which =
        absl::StrCat("the ", half.trains_on_first ? "second" : "first", " half of the lives");
    const double fixed_age = health::BestFixedAge(half.training, options_.costs);
    std::vector<double> by_wear(rest, fixed_age);
    if (study.fit.model) {
      ASSIGN_OR_RETURN(by_wear,
                       ReplayWear(*study.fit.model, replayed, which, PartOf(monitor, 0.6, 0.7)));
    } else {
      notes_.push_back(absl::StrCat("`wear` falls back on the fixed age for ", which,
                                    ", since in the other ", study.fit.objection));
    }
    health::Book(half.replayed, by_wear, options_.costs, result_.wear);

    ASSIGN_OR_RETURN(Choice choice, Choose({half.training, half.fit, half.backfires, &study},
                                           options_.costs, options_.lead, PartOf(monitor, 0.7, 1)));
    if (const std::string doubt = DoubtAboutLead(options_.lead, choice); !doubt.empty()) {
      notes_.push_back(absl::StrCat("for ", which, ", ", doubt,
                                    "; `fixed_age` is costed as if it could be ordered sooner"));
    }
    std::string objection =
        ObjectionToAdvice(options_.pinned, choice, *half.fit, half.backfires, study.fit);
    if (!objection.empty()) {
      choice = {Method::kNone, std::move(objection), fixed_age};
    } else if (options_.pinned != Method::kNone) {
      choice.method = options_.pinned;
      choice.reason = "it is pinned";
    }
    std::vector<double> advised(rest, choice.fixed_age);
    if (choice.method == Method::kWear) advised = by_wear;
    if (choice.method == Method::kChain) advised.assign(half.pm_ages.begin(), half.pm_ages.end());
    health::Book(half.replayed, advised, options_.costs, result_.advised);
    result_.choices.push_back(std::move(choice));
    return absl::OkStatus();
  }

  // Returns the age of each life's PM, and notes what the model could not see. `which` names the
  // lives.
  absl::StatusOr<std::vector<double>> ReplayWear(const wear::Model& model,
                                                 absl::Span<const wear::Life> lives,
                                                 const std::string& which, const Monitor& monitor) {
    std::vector<double> pm_ages;
    std::set<std::string> unknown;
    int64_t blind = 0;
    for (const wear::Life& life : lives) {
      if (!monitor(static_cast<double>(pm_ages.size()) / lives.size())) return Cancelled();
      const wear::Replayed replayed = ReplayLife(model, life);
      pm_ages.push_back(replayed.pm_age);
      if (replayed.blind) ++blind;
      if (life.failed()) CheckIntervals(model, life);
      for (const health::Reading& reading : life.readings) {
        if (!model.scale.norms.contains(reading.recipe)) unknown.insert(reading.recipe);
      }
    }
    if (!unknown.empty()) {
      notes_.push_back(absl::StrCat(
          "in ", which, ", `wear` passes over the recipes that it could not learn from the other: ",
          NameList(unknown)));
    }
    if (blind > 0) {
      notes_.push_back(absl::StrCat("in ", which, ", `wear` goes by the fixed age in ", blind,
                                    " of ", lives.size(),
                                    ", for lack of readings that it can use"));
    }
    return pm_ages;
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
