#include "core/petri/player.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::petri {
namespace {

constexpr int64_t kMaxFiringsAtOnce = 500'000;
constexpr double kMaxTimers = 100'000;  // Of one transition.

std::vector<int> PlacesReadBy(const Transition& transition) {
  std::vector<int> places = transition.rate.variables();
  const auto add = [&](const Expression& expression) {
    std::ranges::copy(expression.variables(), std::back_inserter(places));
  };
  if (transition.guard) add(*transition.guard);
  for (const std::vector<Arc>* arcs : {&transition.takes, &transition.inhibitors}) {
    for (const Arc& arc : *arcs) {
      places.push_back(arc.place);
      add(arc.count);
    }
  }
  return places;
}

}  // namespace

Dependents::Dependents(const Net& net) {
  std::vector<std::set<int>> readers(net.places.size());
  std::vector<std::set<int>> watchers(net.places.size());
  for (int i = 0; i < std::ssize(net.transitions); ++i) {
    for (const int place : PlacesReadBy(net.transitions[i])) readers[place].insert(i);
  }
  for (int i = 0; i < std::ssize(net.statistics); ++i) {
    for (const int place : net.statistics[i].level.value_or(Expression()).variables())
      watchers[place].insert(i);
  }
  for (int i = 0; i < std::ssize(net.transitions); ++i) {
    std::set<int> stirred = {i};
    std::set<int> changed;
    for (const std::vector<Arc>* arcs : {&net.transitions[i].takes, &net.transitions[i].gives}) {
      for (const Arc& arc : *arcs) {
        stirred.insert(readers[arc.place].begin(), readers[arc.place].end());
        changed.insert(watchers[arc.place].begin(), watchers[arc.place].end());
      }
    }
    transitions.emplace_back(stirred.begin(), stirred.end());
    levels.emplace_back(changed.begin(), changed.end());
  }
}

Player::Player(const Net& net, const Dependents& dependents, const stats::Random& random)
    : net_(&net),
      dependents_(&dependents),
      random_(random),
      marking_(net.InitialMarking()),
      timers_(net.transitions.size()),
      states_(net.transitions.size()),
      levels_(net.statistics.size()) {
  for (const WatchedPlace& place : net.watched_places) levels_[place.statistic].is_watched = true;
}

absl::Status Player::Start() {
  for (int i = 0; i < std::ssize(levels_); ++i) UpdateLevel(i);
  for (int i = 0; i < std::ssize(states_); ++i) {
    if (!Update(i)) return UpdateError(i);
  }
  return absl::OkStatus();
}

absl::Status Player::PlayTo(double time, int64_t max_firings) {
  if (!std::exchange(started_, true)) RETURN_IF_ERROR(Start());
  for (; max_firings > 0; --max_firings) {
    if (++firings_at_once_ > kMaxFiringsAtOnce) return EndlessLoop(*net_, marking_);
    if (!ready_.empty()) {
      RETURN_IF_ERROR(FireOne(ChooseImmediate()));
      continue;
    }
    if (timers_.next_time() == Timers::kNever) return Deadlock(*net_, marking_);
    if (timers_.next_time() > now_) firings_at_once_ = 0;
    now_ = std::min(time, timers_.next_time());
    if (timers_.next_time() > time) break;
    const int transition = ChooseTimed();
    TransitionState& state = states_[transition];
    if (state.ends.empty()) {
      state.luck += 1 - (state.intensity * (now_ - state.since));
      state.intensity = 0;
    } else {
      state.ends.erase(std::ranges::min_element(state.ends));
    }
    RETURN_IF_ERROR(FireOne(transition));
  }
  return token_counts_ <= kMaxTokenCounts ? absl::OkStatus() : TooManyTokenCounts();
}

// Fixed delays can end together. The order of the file must not decide between them.
int Player::ChooseTimed() {
  size_t chosen = timers_.next();
  if (!states_[chosen].ends.empty()) {
    int tied = 0;
    timers_.ForEachNext([&](size_t each) {
      if (++tied > 1 && stats::DrawUniform(random_) * tied <= 1) chosen = each;
    });
  }
  return static_cast<int>(chosen);
}

int Player::ChooseImmediate() {
  if (ready_.size() == 1) return ready_[0];
  const auto priority_of = [&](int each) { return net_->transitions[each].priority; };
  const int priority = priority_of(std::ranges::max(ready_, {}, priority_of));
  int chosen = 0;
  double total = 0;
  for (const int each : ready_) {
    if (priority_of(each) != priority) continue;
    total += states_[each].intensity;
    if (stats::DrawUniform(random_) * total <= states_[each].intensity) chosen = each;
  }
  return chosen;
}

absl::Status Player::FireOne(int transition) {
  if (!Fire(net_->transitions[transition], marking_, after_))
    return Faulty(*net_, net_->transitions[transition], marking_);
  marking_.swap(after_);
  ++firings_;
  ++states_[transition].firings;
  for (const int level : dependents_->levels[transition]) UpdateLevel(level);
  for (const int other : dependents_->transitions[transition]) {
    if (!Update(other)) return UpdateError(other);
  }
  return absl::OkStatus();
}

bool Player::Update(int transition) {
  const Transition& rule = net_->transitions[transition];
  TransitionState& state = states_[transition];
  const double intensity = IntensityOf(rule, marking_);
  if (intensity < 0) return false;
  state.was_enabled |= intensity > 0;
  if (rule.timing == Timing::kImmediate) {
    if (intensity > 0 && state.intensity == 0) ready_.push_back(transition);
    if (intensity == 0 && state.intensity > 0) std::erase(ready_, transition);
  } else if (rule.timing == Timing::kGeneral) {
    if (intensity > kMaxTimers) return false;
    // With fewer servers enabled, those that started last stop.
    if (intensity < state.ends.size()) state.ends.resize(static_cast<size_t>(intensity));
    while (state.ends.size() < intensity) {
      const double delay = rule.delay.Draw(random_);
      state.luck += (delay / rule.delay.mean) - 1;
      state.ends.push_back(now_ + delay);
    }
    const double end = state.ends.empty() ? Timers::kNever : std::ranges::min(state.ends);
    if (end != timers_.time(transition)) timers_.Set(transition, end);
  } else if (intensity != state.intensity || timers_.time(transition) <= now_) {
    state.luck -= state.intensity * (now_ - std::exchange(state.since, now_));
    timers_.Set(transition, intensity == 0 ? Timers::kNever
                                           : now_ + (stats::DrawExponential(random_) / intensity));
  }
  state.intensity = intensity;
  return true;
}

absl::Status Player::UpdateError(int transition) const {
  const Transition& rule = net_->transitions[transition];
  const double timers = IntensityOf(rule, marking_);
  if (timers < 0) return Faulty(*net_, rule, marking_);
  return absl::ResourceExhaustedError(
      absl::StrCat("transition ", Quote(rule.name), " would run ", static_cast<int64_t>(timers),
                   " timers at once in the marking ", net_->Describe(marking_),
                   ", and the limit is ", static_cast<int64_t>(kMaxTimers),
                   "; give it fewer servers, or bound the places that it takes from"));
}

void Player::UpdateLevel(int statistic) {
  const std::optional<Expression>& expression = net_->statistics[statistic].level;
  if (!expression) return;
  Level& level = levels_[statistic];
  // A value that held for no time, as in a vanishing marking, is skipped, since it may be NaN.
  if (now_ > level.since) {
    const double held = now_ - std::exchange(level.since, now_);
    level.sum += level.value * held;
    if (level.is_watched) {
      const auto [entry, is_new] = level.times_held.try_emplace(static_cast<int64_t>(level.value));
      entry->second += held;
      token_counts_ += is_new ? 1 : 0;
    }
  }
  level.value = (*expression)(marking_);
}

std::vector<double> Player::TakeSums() {
  std::vector<double> sums;
  for (int i = 0; i < std::ssize(levels_); ++i) {
    UpdateLevel(i);
    sums.push_back(std::exchange(levels_[i].sum, 0));
    for (const int each : net_->statistics[i].transitions)
      sums.back() += states_[each].firings - states_[each].firings_taken;
  }
  for (size_t i = 0; i < states_.size(); ++i) {
    TransitionState& state = states_[i];
    if (net_->transitions[i].timing == Timing::kExponential)
      state.luck -= state.intensity * (now_ - std::exchange(state.since, now_));
    state.firings_taken = state.firings;
    sums.push_back(std::exchange(state.luck, 0));
  }
  return sums;
}

std::map<int64_t, double> Player::TakeTimesHeld(int watched_place) {
  // The entries stay, so that each number of tokens counts once toward the limit.
  std::map<int64_t, double>& times =
      levels_[net_->watched_places[watched_place].statistic].times_held;
  std::map<int64_t, double> taken = times;
  for (auto& [tokens, time] : times) time = 0;
  return taken;
}

}  // namespace fabtrack::petri
