#include "core/advice/choice.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/health/evidence.h"

namespace fabtrack::advice {
namespace {

using health::Costs;
using health::Life;

constexpr const char* kNoScores =
    "no reading has a score, which takes sensor limits or ready scores";

// Whether lives have failed after readings, none of which gave the chain anything to learn from.
bool LacksScores(const health::Fit& chain, const wear::Fit& wear) {
  return chain.steps == 0 && wear.failures > 0;
}

// Says why even a program that pins the chain cannot go by it. Returns "" if it can.
std::string WhyChainIsUnusable(const health::Fit& chain, bool backfires, const wear::Fit& wear) {
  if (LacksScores(chain, wear)) return absl::StrCat("the chain is pinned, but ", kNoScores);
  if (!chain.chain) {
    return absl::StrCat("too few failures to fit a model: ", chain.failures,
                        " came after a renewal and a score, and it takes ", health::kMinFailures);
  }
  if (!backfires) return "";
  return "the scores do not foretell the failures, and on the tracked lives the health rule would "
         "have cost more than it saved";
}

double CostRate(absl::Span<const Life> lives, absl::Span<const double> pm_ages,
                const Costs& costs) {
  health::Outcome outcome;
  health::Book(lives, pm_ages, costs, outcome);
  return outcome.cost_per_period();
}

// Whether `challenger` costs less than `holder` by over the standard error of the difference.
bool IsClearlyCheaper(absl::Span<const Life> lives, absl::Span<const double> challenger,
                      absl::Span<const double> holder, const Costs& costs) {
  const double rate = CostRate(lives, holder, costs);
  const auto excess = [&](const Life& life, double pm_age) {
    health::Outcome outcome;
    health::Book(life, pm_age, costs, outcome);
    return outcome.cost - (rate * outcome.periods);
  };
  double sum = 0;
  double squares = 0;
  for (size_t i = 0; i < lives.size(); ++i) {
    const double saving = excess(lives[i], holder[i]) - excess(lives[i], challenger[i]);
    sum += saving;
    squares += saving * saving;
  }
  return sum > 0 && sum * sum > squares - (sum * sum / lives.size());
}

// Says why the chain is out of the running, whatever it costs. Returns "" if it is not.
std::string WhyChainIsOutOfTheRunning(const Candidates& candidates) {
  if (LacksScores(*candidates.chain, candidates.wear->fit)) return kNoScores;
  if (!candidates.chain->chain) {
    return absl::StrCat("too few failures came after a score: ", candidates.chain->failures,
                        ", and it takes ", health::kMinFailures);
  }
  std::vector<health::Signal> signals;
  for (const Life& life : candidates.ended) {
    health::Signal& signal = signals.emplace_back(health::Signal{.failed = life.failed});
    for (const auto& band : life.bands) signal.by_age.push_back(band ? -*band : std::nan(""));
  }
  if (candidates.chain_backfires || health::EvidenceOf(signals) < health::kLeastEvidence) {
    return "the scores do not foretell the failures";
  }
  return "";
}

// Returns when each life's PM would have been done by a chain that was fitted without its fold. A
// fold that leaves too few failures for that is judged by `whole`.
absl::StatusOr<std::vector<double>> HeldOutPmAges(absl::Span<const Life> lives,
                                                  const health::Chain& whole, const Costs& costs,
                                                  int64_t lead, const Monitor& monitor) {
  constexpr size_t kChainFolds = 3;
  const std::vector<size_t> fold_of = health::DealIntoFolds(lives, kChainFolds);
  std::vector<double> pm_ages(lives.size());
  for (size_t fold = 0; fold < kChainFolds; ++fold) {
    const Monitor part = PartOf(monitor, 1.0 * fold / kChainFolds, (fold + 1.0) / kChainFolds);
    std::vector<Life> own;
    std::vector<Life> others;
    for (size_t i = 0; i < lives.size(); ++i)
      (fold_of[i] == fold ? own : others).push_back(lives[i]);
    ASSIGN_OR_RETURN(const health::Fit fit, health::FitChain(others, PartOf(part, 0, 0.8)));
    ASSIGN_OR_RETURN(
        const std::vector<double> ages,
        PmAgesByChain(fit.chain.value_or(whole), costs, lead, own, PartOf(part, 0.8, 1)));
    auto age = ages.begin();
    for (size_t i = 0; i < lives.size(); ++i) {
      if (fold_of[i] == fold) pm_ages[i] = *age++;
    }
  }
  return pm_ages;
}

// Returns `lives` with no bands, and with those whose PM the chain was about to call for run on to
// their expected failure. Otherwise a fleet that has followed the chain would seem to need no PM at
// any age.
absl::StatusOr<std::vector<Life>> CompleteByChain(absl::Span<const Life> lives,
                                                  const health::Chain& chain, const Costs& costs,
                                                  int64_t lead, const Monitor& monitor) {
  std::vector<Life> completed;
  for (const Life& life : lives) {
    if (!monitor(static_cast<double>(completed.size()) / lives.size())) return Cancelled();
    Life& end = completed.emplace_back(Life{{}, life.length, life.failed});
    const std::optional<health::Band> last = life.bands.empty() ? std::nullopt : life.bands.back();
    if (life.failed || !last) continue;
    const health::Prognosis next = Foresee(chain, costs, *last, std::ssize(life.bands));
    if (next.remaining_life && next.best_wait && *next.best_wait <= lead + 1 + (life.length / 10)) {
      end = {{}, life.length + *next.remaining_life, true};
    }
  }
  return completed;
}

std::string Saving(double cost, double other) {
  return absl::StrFormat("%.0f%% less", 100 * (1 - (cost / other)));
}

class Chooser {
 public:
  Chooser(const Candidates& candidates, const Costs& costs, int64_t lead)
      : candidates_(&candidates),
        costs_(costs),
        lead_(lead),
        chain_objection_(WhyChainIsOutOfTheRunning(candidates)) {}

  absl::StatusOr<Choice> WithWearModel(const Monitor& monitor) && {
    const wear::Study& study = *candidates_->wear;
    CostFixedAge(study.completed);
    const double wear_cost = choice_.wear_cost.emplace(CostRate(ended(), study.pm_ages, costs_));
    choice_.method = Method::kWear;
    choice_.reason = absl::StrCat("on the past lives the wear model would have cost ",
                                  Saving(wear_cost, fixed_age_cost_), " than the best fixed age");
    if (!chain_objection_.empty()) {
      absl::StrAppend(&choice_.reason, "; for the chain, ", chain_objection_);
      return choice_;
    }
    // A chain does best on the lives that it was fitted to. If it loses there, no refits are
    // needed.
    ASSIGN_OR_RETURN(std::vector<double> by_chain,
                     PmAgesByChain(chain(), costs_, lead_, ended(), PartOf(monitor, 0, 0.1)));
    if (IsClearlyCheaper(ended(), by_chain, study.pm_ages, costs_)) {
      ASSIGN_OR_RETURN(by_chain,
                       HeldOutPmAges(ended(), chain(), costs_, lead_, PartOf(monitor, 0.1, 1)));
    }
    const double chain_cost = choice_.chain_cost.emplace(CostRate(ended(), by_chain, costs_));
    if (IsClearlyCheaper(ended(), by_chain, study.pm_ages, costs_)) {
      choice_.method = Method::kChain;
      choice_.reason = absl::StrCat("on the past lives the chain would have cost ",
                                    Saving(chain_cost, wear_cost), " than the wear model");
    } else if (wear_cost < 0.99 * chain_cost) {
      absl::StrAppend(&choice_.reason, ", and ", Saving(wear_cost, chain_cost), " than the chain");
    } else {
      absl::StrAppend(&choice_.reason, ", and the chain was not clearly cheaper");
    }
    return choice_;
  }

  absl::StatusOr<Choice> WithoutWearModel(const Monitor& monitor) && {
    const wear::Study& study = *candidates_->wear;
    const std::string wear_objection = "for the wear model, " + study.fit.objection;
    CostFixedAge(study.completed.empty() ? ended() : study.completed);
    if (chain_objection_.empty()) {
      ASSIGN_OR_RETURN(const std::vector<Life> completed,
                       CompleteByChain(ended(), chain(), costs_, lead_, PartOf(monitor, 0, 0.1)));
      ASSIGN_OR_RETURN(const std::vector<double> by_chain,
                       HeldOutPmAges(ended(), chain(), costs_, lead_, PartOf(monitor, 0.1, 1)));
      CostFixedAge(completed);
      const double chain_cost = choice_.chain_cost.emplace(CostRate(ended(), by_chain, costs_));
      if (chain_cost < fixed_age_cost_) {
        choice_.method = Method::kChain;
        choice_.reason = absl::StrCat("on the past lives the chain would have cost ",
                                      Saving(chain_cost, fixed_age_cost_),
                                      " than the best fixed age; ", wear_objection);
        return choice_;
      }
      chain_objection_ = "the model would have cost no less than the best fixed age";
    }
    choice_.method = Method::kFixedAge;
    choice_.reason = absl::StrCat(wear_objection, "; for the chain, ", chain_objection_);
    return choice_;
  }

 private:
  absl::Span<const Life> ended() const { return candidates_->ended; }
  const health::Chain& chain() const { return *candidates_->chain->chain; }

  // Finds the fixed age from `completed`, and costs it on the lives as they were.
  void CostFixedAge(absl::Span<const Life> completed) {
    choice_.fixed_age = health::BestFixedAge(completed, costs_);
    fixed_age_cost_ = CostRate(ended(), health::HeldOutFixedAges(completed, costs_), costs_);
    choice_.fixed_age_cost = fixed_age_cost_;
  }

  const Candidates* candidates_;
  Costs costs_;
  int64_t lead_;
  std::string chain_objection_;
  double fixed_age_cost_ = 0;
  Choice choice_;
};

}  // namespace

absl::StatusOr<Choice> Choose(const Candidates& candidates, const Costs& costs, int64_t lead,
                              const Monitor& monitor) {
  const int64_t failures = std::ranges::count_if(candidates.ended, &Life::failed);
  if (failures < health::kMinFailures) {
    Choice none = {.reason = absl::StrCat("too few failures to fit a model: ", failures,
                                          " came after a renewal and a reading, and it takes ",
                                          health::kMinFailures)};
    if (!candidates.ended.empty()) none.fixed_age = health::BestFixedAge(candidates.ended, costs);
    return none;
  }
  Chooser chooser(candidates, costs, lead);
  return candidates.wear->fit.model ? std::move(chooser).WithWearModel(monitor)
                                    : std::move(chooser).WithoutWearModel(monitor);
}

std::string ObjectionToAdvice(Method pinned, const Choice& choice, const health::Fit& chain,
                              bool chain_backfires, const wear::Fit& wear) {
  const Method method = pinned == Method::kNone ? choice.method : pinned;
  if (method == Method::kChain) return WhyChainIsUnusable(chain, chain_backfires, wear);
  if (choice.method == Method::kNone) return choice.reason;
  if (method == Method::kWear) {
    return wear.model ? "" : "the wear model is pinned, but " + wear.objection;
  }
  if (choice.fixed_age != health::kNever) return "";
  return absl::StrCat(method == pinned ? "" : choice.reason + "; ",
                      "no fixed age would have cost less than what was done");
}

std::string DoubtAboutLead(int64_t lead, const Choice& choice) {
  if (choice.method == Method::kNone || static_cast<double>(lead) < choice.fixed_age) return "";
  return absl::StrFormat(
      "the lead time of %d periods is no shorter than the best fixed age of %.0f, so a PM by age "
      "must be ordered as soon as a life starts",
      lead, choice.fixed_age);
}

}  // namespace fabtrack::advice
