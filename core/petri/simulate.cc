#include "core/petri/simulate.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/petri/player.h"
#include "core/stats/steady_mean.h"

namespace fabtrack::petri {
namespace {

constexpr size_t kReplications = 8;
constexpr size_t kStretches = 128;         // The equal spans of time into which each run is cut.
constexpr int64_t kFirstFirings = 10'000;  // Roughly the length of a run in the first round.
constexpr int64_t kFiringsPerSlice = 100'000;  // Between two looks at the monitor.
// A transition with fewer than kRare firings has been seen too seldom to judge. The runs are then
// extended, until they have kPatience firings in all.
constexpr int64_t kRare = 100;
constexpr int64_t kPatience = 30'000'000;

// What keeps a round from being the last.
struct Shortfall {
  std::vector<std::string> unsettled;
  std::vector<std::string> imprecise;
  std::vector<std::string> unseen;
  std::vector<std::string> rare;
};

// For one place in one run: by number of tokens, the share of each stretch for which it held them.
using SharesByTokens = std::map<int64_t, std::vector<double>>;

// Replaces each pair of stretches by their mean, in the first half of `run`.
void JoinPairs(std::vector<double>& run) {
  for (size_t i = 0; i < kStretches / 2; ++i) run[i] = (run[2 * i] + run[(2 * i) + 1]) / 2;
  run.resize(kStretches / 2);
}

// Whether chance has no part in a series. All replications then have the same error, so their
// spread does not show it.
bool IsClockwork(const stats::Series& runs) {
  return std::ranges::equal(
      runs[0], runs[1], [](double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(a); });
}

class Experiment {
 public:
  Experiment(const Net& net, const Precision& precision, const Monitor& monitor)
      : net_(&net),
        precision_(precision),
        monitor_(&monitor),
        dependents_(net),
        sums_(net.statistics.size() + net.transitions.size(), stats::Series(kReplications)),
        shares_(net.watched_places.size(), std::vector<SharesByTokens>(kReplications)) {
    for (size_t run = 0; run < kReplications; ++run)
      players_.emplace_back(net, dependents_, stats::StreamOf({precision.seed, run}));
  }

  absl::StatusOr<Estimates> Run() && {
    Player pilot(*net_, dependents_, stats::StreamOf({precision_.seed}));
    while (pilot.now() == 0) RETURN_IF_ERROR(pilot.PlayTo(Timers::kNever, kFirstFirings));
    stretch_ = pilot.now() / kStretches;
    while (true) {
      RETURN_IF_ERROR(ParallelFor(kReplications, CoreCount(), Unwatched,
                                  [&](size_t run) { return Extend(run); }));
      Shortfall shortfall;
      Estimates estimates = Estimate(shortfall);
      const bool waits =
          (!shortfall.rare.empty() || !shortfall.unseen.empty()) && estimates.firings < kPatience;
      estimates.precise = shortfall.unsettled.empty() && shortfall.imprecise.empty();
      if ((estimates.precise && !waits) || 2 * estimates.firings > precision_.max_firings)
        return Conclude(std::move(estimates), shortfall);
      JoinStretches();
    }
  }

 private:
  absl::Status Extend(size_t run) {
    Player& player = players_[run];
    for (size_t stretch = sums_[0][run].size(); stretch < kStretches; ++stretch) {
      const double end = stretch_ * (stretch + 1);
      while (player.now() < end) {
        if (!(*monitor_)(done_)) return Cancelled();
        if (player.firings() > precision_.max_firings) {
          return absl::FailedPreconditionError(
              "the net fires ever faster, so it has no steady state; bound its places");
        }
        RETURN_IF_ERROR(player.PlayTo(end, kFiringsPerSlice));
      }
      const std::vector<double> sums = player.TakeSums();
      for (size_t i = 0; i < sums.size(); ++i) sums_[i][run].push_back(sums[i] / stretch_);
      for (int place = 0; place < std::ssize(shares_); ++place) {
        for (const auto& [tokens, time] : player.TakeTimesHeld(place)) {
          std::vector<double>& shares = shares_[place][run][tokens];
          shares.resize(stretch);
          shares.push_back(time / stretch_);
        }
      }
    }
    return absl::OkStatus();
  }

  void JoinStretches() {
    stretch_ *= 2;
    for (stats::Series& series : sums_) {
      for (std::vector<double>& run : series) JoinPairs(run);
    }
    for (std::vector<SharesByTokens>& place : shares_) {
      for (SharesByTokens& run : place) {
        for (auto& [tokens, shares] : run) JoinPairs(shares);
      }
    }
  }

  std::vector<stats::Spectrum> Controls(size_t first, Shortfall& shortfall) const {
    std::vector<stats::Spectrum> controls;
    for (int i = 0; i < std::ssize(net_->transitions); ++i) {
      const Transition& transition = net_->transitions[i];
      int64_t firings = 0;
      bool was_enabled = false;
      for (const Player& player : players_) {
        firings += player.FiringsOf(i);
        was_enabled |= player.WasEnabled(i);
      }
      if (was_enabled && firings < kRare) shortfall.rare.push_back(transition.name);
      if (firings >= 10 * kRare && transition.timing != Timing::kImmediate)
        controls.emplace_back(sums_[net_->statistics.size() + i], first);
    }
    return controls;
  }

  Estimates Estimate(Shortfall& shortfall) {
    size_t first = kStretches / 16;  // White's rule, in TransientOf, tends to drop too little.
    for (size_t i = 0; i < net_->statistics.size(); ++i)
      first = std::max(first, stats::TransientOf(sums_[i]));
    const std::vector<stats::Spectrum> controls = Controls(first, shortfall);
    std::vector<stats::Spectrum> spectra;
    std::vector<double> means;
    std::vector<bool> settled;
    for (size_t i = 0; i < net_->statistics.size(); ++i) {
      stats::Spectrum& spectrum = spectra.emplace_back(sums_[i], first);
      settled.push_back(spectrum.IsLevel());
      spectrum.Control(controls);
      means.push_back(spectrum.mean());
    }

    Estimates estimates = {.time = stretch_ * kStretches,
                           .transient = stretch_ * first,
                           .replications = kReplications};
    for (const Player& player : players_) estimates.firings += player.firings();
    double worst = precision_.relative_error;
    for (const Measure& measure : net_->measures) {
      const std::optional<stats::Interval>& found =
          estimates.measures.emplace_back(Linearise(measure, spectra, means));
      const double error = found ? found->upper - found->mean : 0;
      if (!found || (found->mean == 0 && error == 0)) {
        shortfall.unseen.push_back(measure.name);
        continue;
      }
      if (error > precision_.relative_error * std::abs(found->mean))
        shortfall.imprecise.push_back(measure.name);
      if (std::ranges::any_of(measure.value.variables(), [&](int i) { return !settled[i]; }))
        shortfall.unsettled.push_back(measure.name);
      worst = std::max(worst, error / std::abs(found->mean));
    }
    for (size_t i = 0; i < shares_.size(); ++i) {
      const WatchedPlace& place = net_->watched_places[i];
      const double error =
          RelativeErrorOf(estimates.distributions.emplace_back(DistributionOf(shares_[i], first)));
      const std::string name = "the distribution of " + place.name;
      if (error > precision_.relative_error) shortfall.imprecise.push_back(name);
      if (!settled[place.statistic]) shortfall.unsettled.push_back(name);
      worst = std::max(worst, error);
    }
    done_ = std::max(0.9 * std::pow(precision_.relative_error / worst, 2),
                     static_cast<double>(estimates.firings) / precision_.max_firings);
    return estimates;
  }

  // No control variates are taken out here, so that the shares add up to 1.
  std::map<int64_t, stats::Interval> DistributionOf(const std::vector<SharesByTokens>& runs,
                                                    size_t first) const {
    std::set<int64_t> seen;
    for (const SharesByTokens& run : runs) {
      for (const auto& [tokens, shares] : run) seen.insert(tokens);
    }
    std::map<int64_t, stats::Interval> distribution;
    for (const int64_t tokens : seen) {
      stats::Series series;
      for (const SharesByTokens& run : runs) {
        const auto found = run.find(tokens);
        series.push_back(found == run.end() ? std::vector<double>(kStretches) : found->second);
      }
      const stats::Spectrum spectrum(series, first);
      const double share = std::min(1.0, spectrum.mean());
      if (share == 0) continue;
      const double half = spectrum.HalfWidth(precision_.confidence) +
                          (share * (IsClockwork(series) ? PartialCycle() : 1e-9));
      distribution[tokens] = {share, std::max(0.0, share - half), std::min(1.0, share + half)};
    }
    return distribution;
  }

  // The widest half-width in a distribution, over its largest share.
  static double RelativeErrorOf(const std::map<int64_t, stats::Interval>& distribution) {
    double largest = 0;
    double widest = 0;
    for (const auto& [tokens, share] : distribution) {
      largest = std::max(largest, share.mean);
      widest = std::max({widest, share.upper - share.mean, share.mean - share.lower});
    }
    return widest / largest;
  }

  // A net with no chance in it repeats a cycle. This is the share of a run that the incomplete
  // cycles at its two ends may take, which stands in for the error.
  double PartialCycle() const {
    int64_t fewest = players_[0].firings();
    for (int i = 0; i < std::ssize(net_->transitions); ++i) {
      const int64_t firings = players_[0].FiringsOf(i);
      if (firings >= kRare) fewest = std::min(fewest, firings);
    }
    return 2.0 / fewest;
  }

  // A measure varies as its statistics do, each weighted by the slope in its direction.
  std::optional<stats::Interval> Linearise(const Measure& measure,
                                           const std::vector<stats::Spectrum>& spectra,
                                           std::vector<double> means) const {
    const double value = measure.value(means);
    std::vector<int> used = measure.value.variables();
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    std::optional<stats::Spectrum> linear;
    for (const int i : used) {
      const double mean = means[i];
      const double step =
          1e-6 * (std::abs(mean) + spectra[i].HalfWidth(precision_.confidence)) + 1e-300;
      means[i] = mean + step;
      const double slope = (measure.value(means) - value) / step;
      means[i] = mean;
      if (linear) {
        linear->Add(slope, spectra[i]);
      } else {
        linear.emplace(spectra[i]).Scale(slope);
      }
    }
    const double half =
        (linear ? linear->HalfWidth(precision_.confidence) : 0) +
        (std::abs(value) * (std::ranges::any_of(used, [&](int i) { return IsClockwork(sums_[i]); })
                                ? PartialCycle()
                                : 1e-9));
    return std::isfinite(value + half)
               ? std::optional(stats::Interval{value, value - half, value + half})
               : std::nullopt;
  }

  static absl::StatusOr<Estimates> Conclude(Estimates estimates, const Shortfall& shortfall) {
    const auto listed = [](const std::vector<std::string>& names) {
      return absl::StrJoin(absl::MakeConstSpan(names).subspan(0, 10), ", ") +
             (names.size() > 10 ? " and others" : "");
    };
    if (!shortfall.unsettled.empty()) {
      return absl::FailedPreconditionError(
          absl::StrCat("after ", estimates.firings,
                       " firings these measures still drift, or differ from run to run: ",
                       listed(shortfall.unsettled),
                       "; a place may grow without end, or the net have several closed classes"));
    }
    if (!shortfall.imprecise.empty())
      estimates.notes.push_back("at the limit of firings, less precise than asked: " +
                                listed(shortfall.imprecise));
    if (!shortfall.unseen.empty())
      estimates.notes.push_back("never seen above zero, so their intervals say nothing: " +
                                listed(shortfall.unseen));
    if (!shortfall.rare.empty())
      estimates.notes.push_back("these fired so seldom that the intervals may miss their effect: " +
                                listed(shortfall.rare));
    return estimates;
  }

  const Net* net_;
  Precision precision_;
  const Monitor* monitor_;
  Dependents dependents_;
  std::vector<Player> players_;
  std::vector<stats::Series> sums_;                  // By statistic, and then by transition.
  std::vector<std::vector<SharesByTokens>> shares_;  // By watched place, and then by run.
  double stretch_ = 0;
  double done_ = 0;
};

}  // namespace

absl::StatusOr<Estimates> Simulate(const Net& net, const Precision& precision,
                                   const Monitor& monitor) {
  return Experiment(net, precision, monitor).Run();
}

}  // namespace fabtrack::petri
