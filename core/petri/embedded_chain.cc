#include "core/petri/embedded_chain.h"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::petri {
namespace {

constexpr double kMaxPoissonSteps = 200'000;
constexpr double kTiny = 1e-18;

// Adds `weight` times the Poisson probabilities of the given mean, outward from the likeliest.
void AddPoisson(double mean, double weight, std::vector<double>& sums) {
  const auto mode = static_cast<size_t>(mean);
  const double peak = boost::math::gamma_p_derivative(mode + 1.0, mean);
  double chance = peak;
  for (size_t k = mode; k < sums.size() && chance > kTiny;
       chance *= mean / static_cast<double>(++k))
    sums[k] += weight * chance;
  chance = peak;
  for (size_t k = mode; k > 0 && chance > kTiny; --k) {
    chance *= k / mean;
    sums[k - 1] += weight * chance;
  }
}

// Entry k is the chance that more than k steps of a Poisson process fall within the delay. That
// happens if step k + 1 does, so it is the integral over time of that step's density times the
// chance that the delay lasts longer.
std::vector<double> ChancesOfMoreSteps(const stats::Distribution& delay, double rate) {
  const double most = rate * delay.breaks.back();
  std::vector<double> beyond(static_cast<size_t>(most + (10 * std::sqrt(most)) + 30));
  using Rule = boost::math::quadrature::gauss<double, 20>;
  double start = 0;
  for (const double end : delay.breaks) {
    // A panel is short against the spread of the steps and against the piece; near zero, where some
    // densities have a pole, it is also short against its own start.
    for (double from = start; from < end;) {
      const double width =
          std::min({2 * std::max(1.0, std::sqrt(rate * from)) / rate, (end - start) / 24,
                    std::max(from, 1e-12 * delay.mean), end - from});
      for (size_t i = 0; i < Rule::abscissa().size(); ++i) {
        for (const double side : {-1, 1}) {
          const double time = from + (width * (1 + (side * Rule::abscissa()[i])) / 2);
          AddPoisson(rate * time, rate * delay.survival(time) * Rule::weights()[i] * width / 2,
                     beyond);
        }
      }
      from = std::max(from + width, std::nextafter(from, end));
    }
    start = end;
  }
  while (beyond.size() > 1 && beyond.back() < 1e-16) beyond.pop_back();
  return beyond;
}

}  // namespace

void EmbeddedChain::Sparse::Clear() {
  for (const State state : members) values[state] = 0;
  members.clear();
}

EmbeddedChain::EmbeddedChain(const Net& net, const StateSpace& space, Monitor monitor)
    : net_(&net), space_(&space), monitor_(std::move(monitor)), leaving_(space.timers.size()) {
  for (Sparse* each : {&now_, &next_, &time_, &fired_}) each->values.resize(leaving_.size());
  for (State state = 0; state < leaving_.size(); ++state) {
    for (const Rates* rates : {&space.rates, &space.resets})
      rates->ForEach(state, [&](State, double rate) { leaving_[state] += rate; });
  }
}

absl::StatusOr<EmbeddedChain> EmbeddedChain::Build(const Net& net, const StateSpace& space,
                                                   const Monitor& monitor) {
  EmbeddedChain chain(net, space, monitor);
  RETURN_IF_ERROR(chain.SetClocks());
  std::vector<bool> has_no_memory(space.timers.size());
  has_no_memory[0] = true;
  for (State state = 0; state < has_no_memory.size(); ++state) {
    const auto mark = [&](State to, double) { has_no_memory[to] = true; };
    if (space.timers[state] == StateSpace::kNoTimer) {
      mark(state, 0);
      space.rates.ForEach(state, mark);
    }
    space.resets.ForEach(state, mark);
    space.firings.ForEach(state, mark);
  }
  std::vector<Rates::Entry> row;
  for (State state = 0; state < has_no_memory.size(); ++state) {
    if (has_no_memory[state]) {
      RETURN_IF_ERROR(chain.AddRow(state));
    } else {
      row.clear();
      space.firings.ForEach(state, [&](State to, double chance) { row.emplace_back(to, chance); });
      chain.chances_.AddRow(row);
    }
    if (chain.chances_.bytes() > kMaxSpaceBytes) {
      return TooManyStates(
          absl::StrCat("an embedded chain of over ", kMaxSpaceBytes >> 20, " MiB"));
    }
  }
  return chain;
}

absl::Status EmbeddedChain::SetClocks() {
  for (State state = 0; state < leaving_.size(); ++state) {
    const int timer = space_->timers[state];
    if (timer == StateSpace::kNoTimer) continue;
    clocks_[timer].rate =
        std::max({clocks_[timer].rate, leaving_[state], 1 / net_->transitions[timer].delay.mean});
  }
  for (auto& [timer, clock] : clocks_) {
    const Transition& transition = net_->transitions[timer];
    if (clock.rate * transition.delay.breaks.back() > kMaxPoissonSteps) {
      return absl::FailedPreconditionError(
          absl::StrCat("over ", kMaxPoissonSteps, " firings can fall within the delay of ",
                       Quote(transition.name), "; simulate the net instead"));
    }
    if (!monitor_(0)) return Cancelled();
    clock.beyond = ChancesOfMoreSteps(transition.delay, clock.rate);
  }
  return absl::OkStatus();
}

absl::Status EmbeddedChain::Run(const Clock& clock, double done) {
  double reached = 1;
  for (size_t step = 0; step <= clock.beyond.size(); ++step) {
    if (step % 256 == 0 && !monitor_(done)) return Cancelled();
    const double beyond = step < clock.beyond.size() ? clock.beyond[step] : 0;
    const double ends = std::max(0.0, std::exchange(reached, beyond) - beyond);
    for (const State state : now_.members) {
      const double chance = now_.values[state];
      time_.Add(state, chance * beyond / clock.rate);
      fired_.Add(state, chance * ends);
      if (chance < 1e-200) continue;
      next_.Add(state, chance * (1 - (leaving_[state] / clock.rate)));
      space_->rates.ForEach(
          state, [&](State to, double rate) { next_.Add(to, chance * rate / clock.rate); });
    }
    now_.Clear();
    std::swap(now_, next_);
  }
  now_.Clear();
  return absl::OkStatus();
}

absl::Status EmbeddedChain::AddRow(State state) {
  std::vector<Rates::Entry> row;
  const auto lead = [&](const Rates& rates, State from, double weight) {
    rates.ForEach(from, [&](State to, double each) {
      if (to != state && weight * each > 0) row.emplace_back(to, weight * each);
    });
  };
  if (space_->timers[state] == StateSpace::kNoTimer) {
    lead(space_->rates, state, 1 / leaving_[state]);
  } else {
    now_.Add(state, 1);
    RETURN_IF_ERROR(
        Run(clocks_.at(space_->timers[state]), static_cast<double>(state) / leaving_.size()));
    for (const State from : fired_.members) lead(space_->firings, from, fired_.values[from]);
    for (const State from : time_.members) lead(space_->resets, from, time_.values[from]);
    fired_.Clear();
    time_.Clear();
  }
  chances_.AddRow(row);
  return absl::OkStatus();
}

// The times are `visits` multiplied by the matrix C. That product is linear, so C is never stored:
// each timer is run once, from all of its starting states together, weighted by their visits.
absl::StatusOr<EmbeddedChain::Occupancy> EmbeddedChain::Convert(const std::vector<double>& visits) {
  for (const auto& [timer, clock] : clocks_) {
    for (State state = 0; state < visits.size(); ++state) {
      if (space_->timers[state] == timer) now_.Add(state, visits[state]);
    }
    RETURN_IF_ERROR(Run(clock, 1));
  }
  Occupancy result = {time_.values, fired_.values};
  time_.Clear();
  fired_.Clear();
  for (State state = 0; state < visits.size(); ++state) {
    if (space_->timers[state] == StateSpace::kNoTimer)
      result.time[state] = visits[state] / (leaving_[state] > 0 ? leaving_[state] : 1);
  }
  const double total = std::accumulate(result.time.begin(), result.time.end(), 0.0);
  for (double& each : result.time) each /= total;
  for (double& each : result.firings) each /= total;
  return result;
}

}  // namespace fabtrack::petri
