#include "core/petri/solve.h"

#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/petri/closed_classes.h"
#include "core/petri/embedded_chain.h"
#include "core/petri/steady_state.h"
#include "core/petri/vanishing.h"

namespace fabtrack::petri {
namespace {

using Occupancy = EmbeddedChain::Occupancy;

std::string DescribeState(const Net& net, const StateSpace& space, State state) {
  Marking marking;
  space.markings.Read(state, marking);
  return net.Describe(marking);
}

absl::StatusOr<SteadyState> SolveChain(const Net& net, const StateSpace& space, const Rates& rates,
                                       const Monitor& monitor) {
  std::vector<std::vector<State>> closed = FindClosedClasses(rates);
  if (closed.size() == 1) return FindSteadyState(rates, closed[0], monitor);
  return absl::FailedPreconditionError(
      absl::StrCat("the net has several closed classes, so its steady state depends on chance: it "
                   "may reach either of the markings ",
                   DescribeState(net, space, closed[0][0]), " and ",
                   DescribeState(net, space, closed[1][0]), ", and never the other"));
}

// Sums the statistics over the states.
class Averager {
 public:
  explicit Averager(const Net& net)
      : net_(&net),
        immediates_(ImmediatesOf(net)),
        throughputs_(net.transitions.size()),
        values_(net.statistics.size()) {
    for (const Statistic& statistic : net.statistics)
      counted_.insert(statistic.transitions.begin(), statistic.transitions.end());
    counts_immediates_ = std::erase_if(counted_, [&](int i) {
                           return net.transitions[i].timing == Timing::kImmediate;
                         }) > 0;
    for (int i = 0; counts_immediates_ && i < std::ssize(net.transitions); ++i) {
      if (net.transitions[i].timing != Timing::kImmediate) counted_.insert(i);
    }
  }

  absl::Status Add(const Marking& marking, double time, double timer_firings) {
    for (size_t i = 0; i < values_.size(); ++i) {
      if (const auto& level = net_->statistics[i].level) values_[i] += time * (*level)(marking);
    }
    for (const int i : counted_) {
      const Transition& transition = net_->transitions[i];
      const double flow = IntensityOf(transition, marking) *
                          (transition.timing == Timing::kGeneral ? timer_firings : time);
      throughputs_[i] += flow;
      if (flow == 0 || !counts_immediates_) continue;
      Fire(transition, marking, after_);
      ASSIGN_OR_RETURN(const Endings found, FollowImmediates(*net_, immediates_, after_, nullptr));
      for (const auto& [immediate, count] : found.firings) throughputs_[immediate] += flow * count;
    }
    return absl::OkStatus();
  }

  std::vector<double> Measures() && {
    for (size_t i = 0; i < values_.size(); ++i) {
      for (const int transition : net_->statistics[i].transitions)
        values_[i] += throughputs_[transition];
    }
    std::vector<double> measures;
    for (const Measure& measure : net_->measures) measures.push_back(measure.value(values_));
    return measures;
  }

 private:
  const Net* net_;
  std::vector<int> immediates_;
  std::set<int> counted_;  // The timed transitions whose firings matter.
  bool counts_immediates_ = false;
  std::vector<double> throughputs_;
  std::vector<double> values_;
  Marking after_;
};

// Adds the time of one marking to the distribution of each watched place.
absl::Status AddToDistributions(const Net& net, const Marking& marking, double time,
                                std::vector<std::map<int64_t, double>>& distributions) {
  size_t counts = 0;
  for (size_t i = 0; i < distributions.size(); ++i) {
    if (const auto& tokens = net.statistics[net.watched_places[i].statistic].level)
      distributions[i][static_cast<int64_t>((*tokens)(marking))] += time;
    counts += distributions[i].size();
  }
  return counts <= kMaxTokenCounts ? absl::OkStatus() : TooManyTokenCounts();
}

}  // namespace

absl::StatusOr<Solution> Solve(const Net& net, size_t max_states, const Monitor& monitor) {
  ASSIGN_OR_RETURN(const StateSpace space, Explore(net, max_states, PartOf(monitor, 0, 0.4)));
  Solution solution = {space.markings.size(), space.CountArcs()};
  Marking marking;
  if (space.deadlock) {
    space.markings.Read(*space.deadlock, marking);
    return absl::FailedPreconditionError(
        absl::StrCat(Deadlock(net, marking).message(), "; it has ", solution.tangible_states,
                     " tangible states and ", solution.arcs, " arcs"));
  }
  SteadyState steady;
  Occupancy occupancy;
  if (space.timers.empty()) {
    ASSIGN_OR_RETURN(steady, SolveChain(net, space, space.rates, PartOf(monitor, 0.4, 0.95)));
    occupancy.time = std::move(steady.chances);
  } else {
    ASSIGN_OR_RETURN(EmbeddedChain chain,
                     EmbeddedChain::Build(net, space, PartOf(monitor, 0.4, 0.8)));
    ASSIGN_OR_RETURN(steady, SolveChain(net, space, chain.chances(), PartOf(monitor, 0.8, 0.95)));
    ASSIGN_OR_RETURN(occupancy, chain.Convert(steady.chances));
  }
  solution.residual = steady.residual;

  Averager averager(net);
  solution.distributions.resize(net.watched_places.size());
  for (State state = 0; state < solution.tangible_states; ++state) {
    if (state % 1'024 == 0 && !monitor(0.95)) return Cancelled();
    if (occupancy.time[state] == 0) continue;
    space.markings.Read(state, marking);
    RETURN_IF_ERROR(averager.Add(marking, occupancy.time[state],
                                 occupancy.firings.empty() ? 0 : occupancy.firings[state]));
    RETURN_IF_ERROR(
        AddToDistributions(net, marking, occupancy.time[state], solution.distributions));
  }
  solution.measures = std::move(averager).Measures();
  return solution;
}

}  // namespace fabtrack::petri
