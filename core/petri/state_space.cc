#include "core/petri/state_space.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/petri/vanishing.h"

namespace fabtrack::petri {
namespace {

class Explorer {
 public:
  explicit Explorer(const Net& net)
      : net_(&net), immediates_(ImmediatesOf(net)), space_{MarkingStore(net.InitialMarking())} {
    for (const Transition& transition : net.transitions) {
      if (transition.timing == Timing::kExponential) exponentials_.push_back(&transition);
      if (transition.timing == Timing::kGeneral) generals_.push_back(&transition);
    }
  }

  absl::StatusOr<StateSpace> Run(size_t max_states, const Monitor& monitor) && {
    after_ = net_->InitialMarking();
    RETURN_IF_ERROR(Arrive(nullptr, 1, kRate, kRate));
    space_.markings.AddOffered(states_);
    for (State state = 0; state < space_.markings.size(); ++state) {
      RETURN_IF_ERROR(Expand(state));
      const size_t found = space_.markings.size();
      if (found > max_states) return Explosion(absl::StrCat("over ", max_states, " states"));
      if (state % 64 != 0) continue;
      if (space_.markings.bytes() + space_.rates.bytes() + space_.resets.bytes() +
              space_.firings.bytes() >
          kMaxSpaceBytes) {
        return Explosion(
            absl::StrCat("so many states that ", found, " fill ", kMaxSpaceBytes >> 20, " MiB"));
      }
      if (!monitor(std::pow(static_cast<double>(state) / found, 8) * state / (state + 1e5)))
        return Cancelled();
    }
    space_.markings.Seal();
    return std::move(space_);
  }

 private:
  enum Kind : uint8_t { kRate, kReset, kFiring };

  absl::Status Explosion(absl::string_view how_many) {
    space_.markings.Read(static_cast<State>(space_.markings.size() - 1), marking_);
    return TooManyStates(absl::StrCat(how_many, ", such as ", net_->Describe(marking_)));
  }

  absl::StatusOr<const Transition*> FindTimer() const {
    const Transition* timer = nullptr;
    for (const Transition* transition : generals_) {
      const int32_t servers = EnabledServers(*transition, marking_);
      if (servers < 0) return Faulty(*net_, *transition, marking_);
      if (servers > 1 || (servers == 1 && timer != nullptr)) {
        return absl::FailedPreconditionError(absl::StrCat(
            "two timers that are not exponential run at once, of ",
            Quote((servers > 1 ? transition : timer)->name), " and ", Quote(transition->name),
            ", in the marking ", net_->Describe(marking_), "; simulate the net instead"));
      }
      if (servers == 1) timer = transition;
    }
    return timer;
  }

  // Records a move to each tangible marking that `after_` leads to, sharing `weight` among them.
  // `timer` is the general transition that was running before, or null. A move is of the kind
  // `kept` if that timer runs on throughout, and otherwise of the kind `lost`.
  absl::Status Arrive(const Transition* timer, double weight, Kind kept, Kind lost) {
    const bool runs_on = timer != nullptr && EnabledServers(*timer, after_) > 0;
    if (!immediates_.empty()) RETURN_IF_ERROR(FindChoices(*net_, immediates_, after_, choices_));
    if (choices_.empty()) {
      space_.markings.Offer(after_);
      moves_.emplace_back(runs_on ? kept : lost, weight);
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const Endings found,
                     FollowImmediates(*net_, immediates_, after_, runs_on ? timer : nullptr));
    for (const Ending& ending : found.endings) {
      space_.markings.Offer(ending.marking);
      moves_.emplace_back(ending.timer_runs_on ? kept : lost, weight * ending.chance);
    }
    return absl::OkStatus();
  }

  absl::Status Expand(State state) {
    space_.markings.Read(state, marking_);
    moves_.clear();
    ASSIGN_OR_RETURN(const Transition* timer, FindTimer());
    for (const Transition* transition : exponentials_) {
      const double rate = IntensityOf(*transition, marking_);
      if (rate == 0) continue;
      if (rate < 0 || !Fire(*transition, marking_, after_))
        return Faulty(*net_, *transition, marking_);
      RETURN_IF_ERROR(Arrive(timer, rate, kRate, timer == nullptr ? kRate : kReset));
    }
    if (timer != nullptr) {
      if (!Fire(*timer, marking_, after_)) return Faulty(*net_, *timer, marking_);
      RETURN_IF_ERROR(Arrive(nullptr, 1, kFiring, kFiring));
    }
    if (moves_.empty() && !space_.deadlock) space_.deadlock = state;

    space_.markings.AddOffered(states_);
    for (auto& row : rows_) row.clear();
    for (size_t i = 0; i < moves_.size(); ++i) {
      const auto [kind, weight] = moves_[i];
      if (kind != kRate || states_[i] != state) rows_[kind].emplace_back(states_[i], weight);
    }
    space_.rates.AddRow(rows_[kRate]);
    if (generals_.empty()) return absl::OkStatus();
    space_.timers.push_back(timer == nullptr ? StateSpace::kNoTimer
                                             : static_cast<int>(timer - net_->transitions.data()));
    space_.resets.AddRow(rows_[kReset]);
    space_.firings.AddRow(rows_[kFiring]);
    return absl::OkStatus();
  }

  const Net* net_;
  std::vector<int> immediates_;
  std::vector<const Transition*> exponentials_;
  std::vector<const Transition*> generals_;
  StateSpace space_;

  // Scratch space, kept here so that it is not allocated again for each state.
  Marking marking_;
  Marking after_;
  std::vector<Choice> choices_;
  std::vector<std::pair<Kind, double>> moves_;
  std::vector<State> states_;
  std::array<std::vector<Rates::Entry>, 3> rows_;
};

}  // namespace

size_t StateSpace::CountArcs() const {
  if (timers.empty()) return rates.entries();
  size_t count = 0;
  for (State state = 0; state < rates.rows(); ++state) {
    std::set<State> targets = {state};
    for (const Rates* each : {&rates, &resets, &firings})
      each->ForEach(state, [&](State to, double) { targets.insert(to); });
    count += targets.size() - 1;
  }
  return count;
}

absl::StatusOr<StateSpace> Explore(const Net& net, size_t max_states, const Monitor& monitor) {
  return Explorer(net).Run(max_states, monitor);
}

absl::Status TooManyStates(absl::string_view how_many) {
  return absl::ResourceExhaustedError(
      absl::StrCat("the net has ", how_many, "; simulate it instead, or bound its places"));
}

}  // namespace fabtrack::petri
