#include "core/queueing/advice.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/status_macros.h"
#include "core/queueing/split_search.h"

namespace fabtrack::queueing {
namespace {

constexpr uint64_t kSearchStream = 0;
constexpr uint64_t kFreshStream = 1;
constexpr double kSearchShare = 0.75;  // Of the work, for reports of progress.

bool IsWithinBounds(const PmClass& pm) {
  return pm.parts >= pm.FewestParts() && pm.parts <= pm.MostParts();
}

// The results of the plans that could be simulated on the fresh random numbers.
using FreshResults = std::map<Cycles, RunMeans>;

TestedPlan TestedPlanOf(const Cycles& cycles, const Cycles& today, const FreshResults& results) {
  TestedPlan plan = {cycles};
  const auto own = results.find(cycles);
  if (own != results.end()) plan.cycle_time = stats::MeanOf(own->second);
  if (cycles == today) {
    plan.saved_pct = stats::Interval();
  } else if (own != results.end() && results.contains(today)) {
    plan.saved_pct = SavedPct(results.at(today), own->second);
  }
  return plan;
}

absl::StatusOr<FreshResults> TryAfresh(const Queue& queue, const ExperimentSize& size,
                                       std::vector<Cycles> plans, uint64_t stream, size_t threads,
                                       const Monitor& monitor) {
  std::ranges::sort(plans);
  plans.erase(std::unique(plans.begin(), plans.end()), plans.end());
  ASSIGN_OR_RETURN(std::vector<RunMeans> means,
                   Experiment(queue, size, stream, threads).Try(plans, monitor));
  FreshResults results;
  for (size_t i = 0; i < plans.size(); ++i) results[plans[i]] = std::move(means[i]);
  return results;
}

Cycles ConfirmedPlan(const SplitsFound& found, const Cycles& today, const FreshResults& results) {
  if (found.pick == today) return today;
  for (const Cycles* cycles : {&found.pick, &found.best}) {
    const std::optional<stats::Interval> saved = TestedPlanOf(*cycles, today, results).saved_pct;
    if (saved && saved->lower > 0) return *cycles;
  }
  return today;
}

}  // namespace

absl::StatusOr<Advice> Advise(const ToolSet& set, const Cycles& whole_split, uint64_t seed,
                              size_t threads, const Monitor& monitor) {
  Advice advice;
  const Cycles today = TodaysCycles(set);
  const bool is_stable = LoadingOf(set, StopsOf(set, today)) < 1;
  const bool may_stay = is_stable && std::ranges::all_of(set.pm_classes, IsWithinBounds);
  if (is_stable && !may_stay)
    advice.notes.emplace_back("today's plan is outside the bounds, so it cannot be advised");

  ASSIGN_OR_RETURN(const Queue queue, Queue::Of(set, UpTimes::kCalendar));
  SplitsFound found = {FewestParts(set), FewestParts(set)};
  FreshResults results;
  bool today_settles = false;
  if (const absl::StatusOr<ExperimentSize> size = SizeFor(queue, {found.pick, whole_split});
      size.ok()) {
    ASSIGN_OR_RETURN(
        found, SearchSplits(queue, whole_split, *size, stats::StreamOf({seed, kSearchStream})(),
                            threads, PartOf(monitor, 0, kSearchShare)));
    std::vector<Cycles> plans = {whole_split, found.pick, found.best};
    std::erase_if(plans, [&](const Cycles& cycles) { return !Settles(queue, *size, cycles); });
    // A run that is too short understates today's cycle time, so a gain over it is still one.
    if (is_stable) plans.push_back(today);
    today_settles = Settles(queue, *size, today);
    ASSIGN_OR_RETURN(
        results, TryAfresh(queue, *size, std::move(plans), stats::StreamOf({seed, kFreshStream})(),
                           threads, PartOf(monitor, kSearchShare, 1)));
    if (is_stable && !today_settles) {
      advice.notes.emplace_back(
          "today's queue takes too long to settle for a simulation, as it does near overload, so "
          "any "
          "gain is understated");
    } else if (!MeetsEveryStop(queue, *size)) {
      advice.notes.emplace_back("the simulation meets too few of the rarest stops to weigh them");
    }
  } else {
    advice.notes.emplace_back(size.status().message());
  }

  advice.advised =
      TestedPlanOf(may_stay ? ConfirmedPlan(found, today, results) : found.pick, today, results);
  advice.today = TestedPlanOf(today, today, results);
  advice.whole_split = TestedPlanOf(whole_split, today, results);
  for (TestedPlan* plan : {&advice.advised, &advice.today, &advice.whole_split}) {
    if (plan->cycles == today && !today_settles) plan->cycle_time.reset();
  }
  return advice;
}

}  // namespace fabtrack::queueing
