#include "core/petri/unfold.h"

#include <set>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/petri/measures.h"
#include "core/petri/routes.h"

namespace fabtrack::petri {
namespace {

using Op = Expression::Op;

constexpr size_t kMaxNetSize = 2'000'000;  // Steps of all the expressions together.

// A place of the flat model, and the places of the net that it has been split into.
struct Pool {
  // Indices of places, by colour or step number; the key is "" if the place is not split.
  std::map<std::string, int> parts;
  bool carries = false;
  std::optional<int32_t> capacity;
};

// One use of a transition of the flat model.
struct Binding {
  const Model::Step* step = nullptr;
  std::string number;  // Of the step among those of its transition.
};

class Unfolder {
 public:
  Unfolder(const FlatModel& flat, const Routes& routes) : flat_(&flat), routes_(&routes) {}

  absl::StatusOr<Net> Run(const Model& model) && {
    for (const FlatModel::Place& place : flat_->places)
      RETURN_IF_ERROR(Within(place.path, AddPlace(place)));
    for (const FlatModel::Transition& each : flat_->transitions) {
      RETURN_IF_ERROR(AddUses(each));
      RETURN_IF_ERROR(CheckCount("transitions", net_.transitions.size(), kMaxNodes));
    }
    RETURN_IF_ERROR(Demand(!net_.transitions.empty(), "transitions", "give at least one"));
    std::vector<std::string> shown_places;
    for (const FlatModel::Place& each : flat_->places) {
      if (each.owner.empty()) shown_places.push_back(each.place.name);
    }
    const Vocabulary vocabulary = {ScopeOf(flat_->levels[0], {}), firings_, shown_places};
    RETURN_IF_ERROR(AddMeasures(model.measures, vocabulary, net_));
    RETURN_IF_ERROR(AddWatchedPlaces(model.distributions, vocabulary, net_));
    return std::move(net_);
  }

 private:
  std::vector<Binding> BindingsOf(const std::string& owner) const {
    const auto steps = routes_->steps.find(owner);
    if (steps == routes_->steps.end()) return {Binding()};
    std::vector<Binding> bindings;
    for (const Model::Step& step : steps->second)
      bindings.push_back({&step, absl::StrCat(bindings.size() + 1)});
    return bindings;
  }

  static absl::StatusOr<int32_t> Whole(const Level& level, const char* field,
                                       const std::string& text, const Texts& overrides = {}) {
    const absl::StatusOr<double> value = level.Number(text, overrides);
    RETURN_IF_ERROR(At(field, value.status()));
    RETURN_IF_ERROR(Demand(Arc::Count(*value) >= 0, field,
                           absl::StrCat("give a whole number from 0 to a billion, not ", *value)));
    return Arc::Count(*value);
  }

  absl::Status AddPlace(const FlatModel::Place& flat) {
    const Model::Place& place = flat.place;
    Pool& pool = pools_[place.name] = {.carries = place.carries};
    ASSIGN_OR_RETURN(const int32_t tokens,
                     Whole(*flat.level, "tokens", place.tokens.empty() ? "0" : place.tokens));
    std::map<std::string, int32_t> parts = {{"", tokens}};
    if (const auto colours = routes_->colours.find(place.name); colours != routes_->colours.end()) {
      parts.clear();
      for (const std::string& colour : colours->second) {
        const auto initial = routes_->initial.find({place.name, colour});
        parts[colour] = initial == routes_->initial.end() ? 0 : Arc::Count(initial->second);
      }
    } else if (place.carries && routes_->steps.contains(flat.owner)) {
      parts.clear();
      for (const Binding& binding : BindingsOf(flat.owner)) parts[binding.number] = 0;
    }
    RETURN_IF_ERROR(Demand(tokens == 0 || parts.contains(""), "tokens",
                           "a work plan gives the tokens of this place"));
    int64_t all = 0;
    for (const auto& [part, count] : parts) {
      const int number = pool.parts[part] = static_cast<int>(net_.places.size());
      net_.places.push_back(
          {part.empty() ? place.name : absl::StrCat(place.name, ".", part), count});
      all += count;
      for (const std::string& name : std::set{place.name, net_.places.back().name})
        sums_[name].push_back(number);
      for (size_t dot = part.find('.'); dot != std::string::npos; dot = part.find('.', dot + 1)) {
        sums_[absl::StrCat(place.name, ".", part.substr(0, dot))].push_back(number);
      }
      if (place.carries) carried_[flat.owner].push_back(number);
    }
    if (!place.capacity.empty()) {
      ASSIGN_OR_RETURN(pool.capacity, Whole(*flat.level, "capacity", place.capacity));
      RETURN_IF_ERROR(Demand(all <= pool.capacity, "capacity", "is less than its tokens"));
    }
    return CheckCount("name: the list of unfolded places", net_.places.size(), kMaxNodes);
  }

  // Resolves the names in an expression at `level`. `overrides` may be null, and otherwise must
  // outlive the scope.
  Scope ScopeOf(const Level& level, const Texts* overrides) const {
    return {[this, &level, overrides](const std::string& name) -> absl::StatusOr<Expression> {
      const std::string full = level.PlaceNamed(name);
      if (const auto sum = sums_.find(full); sum != sums_.end())
        return Expression::SumOf(sum->second);
      ASSIGN_OR_RETURN(const std::optional<double> value,
                       level.Parameter(name, overrides == nullptr ? Texts() : *overrides));
      if (value) return Expression(*value);
      if (const auto inside = carried_.find(full); inside != carried_.end())
        return Expression::SumOf(inside->second);
      return absl::InvalidArgumentError("there is no place or parameter " + Quote(name));
    }};
  }

  absl::Status AddUses(const FlatModel::Transition& flat) {
    const Model::Transition& t = flat.transition;
    const auto is_split = [&](const auto& arc) { return !pools_.at(arc.first).parts.contains(""); };
    const bool split = absl::c_any_of(t.takes, is_split) || absl::c_any_of(t.gives, is_split);
    const std::vector<Binding> bindings = split ? BindingsOf(flat.owner) : std::vector{Binding()};
    // A refined transition fires when a token enters it.
    const bool enters =
        absl::c_any_of(
            t.takes,
            [&](const auto& arc) { return flat_->levels[0].places.contains(arc.first); }) &&
        absl::c_none_of(t.takes, [&](const auto& arc) { return pools_.at(arc.first).carries; });
    for (const Binding& binding : bindings) {
      absl::StatusOr<Transition> made = Make(flat, binding);
      RETURN_IF_ERROR(Within(flat.path, made.status()));
      if (bindings.size() > 1) {
        absl::StrAppend(&made->name, ".", binding.number);
        RETURN_IF_ERROR(Within(flat.path, CheckServersAreNotShared(t, *made)));
      }
      for (const std::string& name : std::set{t.name, made->name, enters ? flat.owner : t.name}) {
        firings_[name].push_back(static_cast<int>(net_.transitions.size()));
      }
      net_.transitions.push_back(*std::move(made));
    }
    return absl::OkStatus();
  }

  // Each step's copy has servers of its own, so more could work at once than the transition has.
  absl::Status CheckServersAreNotShared(const Model::Transition& t, const Transition& made) const {
    const auto is_bottleneck = [&](const auto& arc) {
      const Pool& pool = pools_.at(arc.first);
      return !pool.parts.contains("") && pool.capacity.value_or(kEndless) <= made.servers;
    };
    return Demand(
        made.timing == Timing::kImmediate || made.servers == kEndless ||
            absl::c_any_of(t.takes, is_bottleneck),
        "servers",
        "several steps would share them; give infinite, or take from a place of that capacity");
  }

  absl::StatusOr<Expression> Compile(const char* field, const std::string& text,
                                     const Scope& scope) {
    absl::StatusOr<Expression> expression = Parse(text, scope);
    RETURN_IF_ERROR(At(field, expression.status()));
    size_ += expression->size();
    RETURN_IF_ERROR(
        Demand(size_ <= kMaxNetSize, field, "the net's expressions are too large in all"));
    return expression;
  }

  absl::Status SetTiming(const FlatModel::Transition& flat, const Texts& overrides,
                         const Scope& scope, Transition& made) {
    const Model::Transition& t = flat.transition;
    if (t.delay) {
      const absl::StatusOr<stats::Distribution> delay =
          t.delay([&](const std::string& text) { return flat.level->Number(text, overrides); });
      RETURN_IF_ERROR(At("delay", delay.status()));
      RETURN_IF_ERROR(Demand(delay->mean > 0, "delay",
                             "its mean must be above 0; an immediate transition has a weight"));
      made.timing = delay->is_exponential ? Timing::kExponential : Timing::kGeneral;
      made.rate = Expression(1 / delay->mean);
      made.delay = *delay;
    } else if (!t.rate.empty()) {
      ASSIGN_OR_RETURN(made.rate, Compile("rate", t.rate, scope));
    } else {
      RETURN_IF_ERROR(Demand(!t.weight.empty() || !t.priority.empty(), "rate",
                             "give a rate or a delay, or a weight if it is immediate"));
      RETURN_IF_ERROR(Demand(t.servers.empty(), "servers", "an immediate transition has none"));
      made.timing = Timing::kImmediate;
      ASSIGN_OR_RETURN(made.rate, Compile("weight", t.weight.empty() ? "1" : t.weight, scope));
      ASSIGN_OR_RETURN(made.priority, Whole(*flat.level, "priority",
                                            t.priority.empty() ? "1" : t.priority, overrides));
    }
    const double rate = made.rate.constant().value_or(1);
    RETURN_IF_ERROR(Demand(rate >= 0 && rate <= 1e100, t.rate.empty() ? "weight" : "rate",
                           absl::StrCat("give 0 or more, not ", rate)));
    RETURN_IF_ERROR(Demand(made.timing == Timing::kImmediate || t.priority.empty(), "priority",
                           "only an immediate transition has one"));
    made.servers = kEndless;
    if (t.servers != "infinite") {
      ASSIGN_OR_RETURN(made.servers, Whole(*flat.level, "servers",
                                           t.servers.empty() ? "1" : t.servers, overrides));
    }
    return Demand(made.servers > 0, "servers", "give 1 or more, or infinite");
  }

  absl::StatusOr<Transition> Make(const FlatModel::Transition& flat, const Binding& binding) {
    static const Model::Step& plain = *new Model::Step;
    const Model::Step& step = binding.step == nullptr ? plain : *binding.step;
    const Model::Transition& t = flat.transition;
    const Scope scope = ScopeOf(*flat.level, &step.parameters);
    Transition made = {t.name};
    RETURN_IF_ERROR(SetTiming(flat, step.parameters, scope, made));
    if (!t.guard.empty()) {
      ASSIGN_OR_RETURN(made.guard, Compile("guard", t.guard, scope));
    }
    const auto also = [&](Expression condition) {
      size_ += condition.size();
      made.guard =
          made.guard ? Expression::Apply(Op::kAnd, {*made.guard, std::move(condition)}) : condition;
    };
    const auto count_of = [&](const char* field, const Texts& arcs,
                              const std::string& place) -> absl::StatusOr<Expression> {
      ASSIGN_OR_RETURN(const Expression count,
                       Compile(field, arcs.contains(place) ? arcs.at(place) : "0", scope));
      RETURN_IF_ERROR(Demand(Arc::Count(count.constant().value_or(0)) >= 0, field,
                             "give whole numbers from 0 to a billion"));
      return count;
    };
    const auto part_of = [&](const std::string& place, const Texts& tokens) {
      const Pool& pool = pools_.at(place);
      return pool.parts.at(tokens.contains(place) ? tokens.at(place)
                                                  : (pool.carries ? binding.number : ""));
    };
    for (const auto& [place, text] : t.takes) {
      ASSIGN_OR_RETURN(Expression count, count_of("takes", t.takes, place));
      made.takes.emplace_back(part_of(place, step.takes), std::move(count));
    }
    for (const auto& [place, text] : t.gives) {
      ASSIGN_OR_RETURN(const Expression count, count_of("gives", t.gives, place));
      made.gives.emplace_back(part_of(place, step.gives), count);
      if (const std::optional<int32_t> capacity = pools_.at(place).capacity) {
        ASSIGN_OR_RETURN(const Expression taken, count_of("takes", t.takes, place));
        const Expression room = Expression::Apply(
            Op::kAdd, {Expression::Apply(Op::kSubtract, {taken, count}), Expression(*capacity)});
        also(Expression::Apply(Op::kAtMost, {AllOf(place), room}));
      }
    }
    for (const auto& [place, text] : t.inhibitors) {
      ASSIGN_OR_RETURN(const Expression count, count_of("inhibitors", t.inhibitors, place));
      if (pools_.at(place).parts.size() == 1) {
        made.inhibitors.emplace_back(pools_.at(place).parts.begin()->second, count);
      } else {
        also(Expression::Apply(Op::kOr, {Expression::Apply(Op::kNot, {count}),
                                         Expression::Apply(Op::kLess, {AllOf(place), count})}));
      }
    }
    RETURN_IF_ERROR(Demand(
        size_ <= kMaxNetSize && made.guard.value_or(Expression()).depth() <= Expression::kMaxStack,
        "guard", "with the capacities, the net's expressions are too large"));
    return made;
  }

  Expression AllOf(const std::string& place) const {
    std::vector<int> parts;
    for (const auto& [part, number] : pools_.at(place).parts) parts.push_back(number);
    return Expression::SumOf(parts);
  }

  const FlatModel* flat_;
  const Routes* routes_;
  Net net_;
  size_t size_ = 0;
  std::map<std::string, Pool> pools_;
  // What a name in the model stands for, as indices into the net.
  Groups sums_;     // The parts of a place.
  Groups carried_;  // The carrying places inside a refined transition.
  Groups firings_;  // The transitions that count toward a throughput.
};

}  // namespace

absl::StatusOr<Net> Unfold(const Model& model) {
  FlatModel flat;
  RETURN_IF_ERROR(Flatten(model, flat));
  ASSIGN_OR_RETURN(const Routes routes, MergeWorkPlans(model, flat));
  return Unfolder(flat, routes).Run(model);
}

}  // namespace fabtrack::petri
